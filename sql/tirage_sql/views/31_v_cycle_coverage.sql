-- One row per municipality and survey year: what the cycle that ends in that year has covered.
-- A cycle is as many years as there are rotation groups, not counting the skipped ones.
-- The databases read JSON differently: PostgreSQL takes the start of those lines, SQLite the end.
WITH rotations AS (
    SELECT
        run_id,
        year,
        design,
        CAST(
            /*postgresql design->'rotation'->>'groups' --*/ json_extract(design, '$.rotation.groups')
            AS INTEGER
        ) AS rotation_groups
    FROM runs
    WHERE state = 'complete'
),
skips AS (
    SELECT DISTINCT r.run_id, CAST(CAST(value AS TEXT) AS NUMERIC) AS year
    FROM
        rotations r,
        /*postgresql json_array_elements_text(r.design->'rotation'->'skipped_years') --*/ json_each(r.design, '$.rotation.skipped_years')
),
cycle_years AS (
    SELECT r.run_id, r.rotation_groups, earlier.year
    FROM rotations r
    JOIN (SELECT DISTINCT year FROM runs) earlier ON earlier.year <= r.year
    WHERE
        NOT EXISTS (SELECT 1 FROM skips s WHERE s.run_id = r.run_id AND s.year = earlier.year)
        AND r.year - earlier.year < r.rotation_groups + (
            SELECT COUNT(*) FROM skips s
            WHERE s.run_id = r.run_id AND s.year BETWEEN earlier.year AND r.year
        )
)
SELECT
    m.year,
    m.municipality,
    MIN(seen.year) AS first_year,
    y.rotation_groups,
    COUNT(DISTINCT seen.rotation_group) AS groups_seen,
    COUNT(DISTINCT seen.rotation_group) >= y.rotation_groups AS complete,
    SUM(seen.addresses) AS addresses,
    CAST(SUM(seen.dwellings) AS BIGINT) AS dwellings,
    SUM(seen.sample_size) AS sample_size,
    CAST(SUM(seen.selected_dwellings) AS BIGINT) AS selected_dwellings,
    m.frame_dwellings,
    CAST(SUM(seen.selected_dwellings) AS DOUBLE PRECISION)
        / NULLIF(m.frame_dwellings, 0) AS covered_share,
    m.postponed
FROM v_municipality_years m
JOIN cycle_years y ON y.run_id = m.run_id
JOIN v_municipality_years seen ON seen.year = y.year AND seen.municipality = m.municipality
GROUP BY m.year, m.municipality, y.rotation_groups, m.frame_dwellings, m.postponed
