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
),
-- v_municipality_years is read once. Joined to itself, PostgreSQL would compare every pair of rows.
cycles AS (
    SELECT
        c.year,
        c.municipality,
        MIN(seen.year) AS first_year,
        y.rotation_groups,
        COUNT(DISTINCT seen.rotation_group) AS groups_seen,
        SUM(seen.addresses) AS addresses,
        CAST(SUM(seen.dwellings) AS BIGINT) AS dwellings,
        SUM(seen.sample_size) AS sample_size,
        CAST(SUM(seen.selected_dwellings) AS BIGINT) AS selected_dwellings,
        MAX(CASE WHEN seen.year = c.year THEN seen.frame_dwellings END) AS frame_dwellings
    FROM v_municipality_years seen
    CROSS JOIN current_samples c
    CROSS JOIN cycle_years y
    WHERE c.municipality = seen.municipality AND y.run_id = c.run_id AND y.year = seen.year
    GROUP BY c.year, c.municipality, y.rotation_groups
)
SELECT
    year,
    municipality,
    first_year,
    rotation_groups,
    groups_seen,
    groups_seen >= rotation_groups AS complete,
    addresses,
    dwellings,
    sample_size,
    selected_dwellings,
    frame_dwellings,
    CAST(selected_dwellings AS DOUBLE PRECISION) / NULLIF(frame_dwellings, 0) AS covered_share,
    year IN (SELECT year FROM v_postponed_years) AS postponed
FROM cycles
