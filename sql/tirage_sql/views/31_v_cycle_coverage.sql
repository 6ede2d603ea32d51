-- One row per municipality and survey year: what the cycle that ends in that year has covered.
-- A cycle is as many years as there are rotation groups, not counting the skipped ones.
-- The databases read JSON differently: PostgreSQL takes the start of those lines, SQLite the end.
WITH RECURSIVE rotations AS (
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
trades AS (
    SELECT source AS municipality, frame_id, addresses FROM frame_moves
    UNION ALL
    SELECT destination, frame_id, addresses FROM frame_moves
),
surveys AS (
    SELECT
        year,
        MIN(rotation_group) AS rotation_group,
        MIN(frame_id) AS first_frame_id,
        MAX(frame_id) AS last_frame_id
    FROM runs
    WHERE state = 'complete' AND run_id NOT IN (SELECT run_id FROM run_withdrawals)
    GROUP BY year
),
-- The years of its cycle that have no sample of a municipality that has ever traded addresses,
-- with the imports that lie between the two years' frames.
gaps AS (
    SELECT
        c.year,
        c.municipality,
        missed.year AS missed_year,
        missed.rotation_group,
        (
            SELECT f.addresses
            FROM runs r CROSS JOIN frame_municipalities f
            WHERE r.run_id = c.run_id AND f.frame_id = r.frame_id
                AND f.municipality = c.municipality
        ) AS addresses,
        CASE WHEN missed.first_frame_id < own.first_frame_id
            THEN missed.first_frame_id ELSE own.first_frame_id END AS first_frame_id,
        CASE WHEN missed.last_frame_id > own.last_frame_id
            THEN missed.last_frame_id ELSE own.last_frame_id END AS last_frame_id
    FROM current_samples c
    JOIN surveys own ON own.year = c.year
    JOIN cycle_years y ON y.run_id = c.run_id
    JOIN surveys missed ON missed.year = y.year
    WHERE c.municipality IN (SELECT municipality FROM trades)
        AND NOT EXISTS (
            SELECT 1 FROM current_samples other
            WHERE other.year = missed.year AND other.municipality = c.municipality
        )
),
-- As in an estimate, such a year may have surveyed it under other codes if three quarters of its
-- addresses have moved, or all but five. They are followed up to a code that the year has.
followed (year, municipality, missed_year, rotation_group, first_frame_id, last_frame_id, code) AS (
    SELECT
        g.year, g.municipality, g.missed_year, g.rotation_group, g.first_frame_id,
        g.last_frame_id, g.municipality
    FROM gaps g
    JOIN trades t
        ON t.municipality = g.municipality
        AND t.frame_id > g.first_frame_id
        AND t.frame_id <= g.last_frame_id
    GROUP BY
        g.year, g.municipality, g.missed_year, g.rotation_group, g.first_frame_id,
        g.last_frame_id, g.addresses
    HAVING SUM(t.addresses) >= 0.75 * g.addresses OR SUM(t.addresses) >= g.addresses - 5
    UNION
    SELECT
        f.year, f.municipality, f.missed_year, f.rotation_group, f.first_frame_id,
        f.last_frame_id, CASE WHEN t.source = f.code THEN t.destination ELSE t.source END
    FROM followed f CROSS JOIN frame_moves t
    WHERE (t.source = f.code OR t.destination = f.code)
        AND t.frame_id > f.first_frame_id
        AND t.frame_id <= f.last_frame_id
        AND NOT EXISTS (
            SELECT 1 FROM current_samples c WHERE c.year = f.missed_year AND c.municipality = f.code
        )
),
-- v_municipality_years is read once. Joined to itself, PostgreSQL would compare every pair of rows.
parts AS (
    SELECT
        c.year, c.municipality, seen.rotation_group, seen.year AS seen_year, y.rotation_groups,
        seen.addresses, seen.dwellings, seen.sample_size, seen.selected_dwellings,
        seen.frame_dwellings
    FROM v_municipality_years seen
    CROSS JOIN current_samples c
    CROSS JOIN cycle_years y
    WHERE c.municipality = seen.municipality AND y.run_id = c.run_id AND y.year = seen.year
    UNION ALL
    SELECT f.year, f.municipality, f.rotation_group, NULL, NULL, NULL, NULL, NULL, NULL, NULL
    FROM followed f CROSS JOIN current_samples c
    WHERE c.year = f.missed_year AND c.municipality = f.code
),
cycles AS (
    SELECT
        year,
        municipality,
        MIN(seen_year) AS first_year,
        MAX(rotation_groups) AS rotation_groups,
        COUNT(DISTINCT rotation_group) AS groups_seen,
        SUM(addresses) AS addresses,
        CAST(SUM(dwellings) AS BIGINT) AS dwellings,
        SUM(sample_size) AS sample_size,
        CAST(SUM(selected_dwellings) AS BIGINT) AS selected_dwellings,
        MAX(CASE WHEN seen_year = year THEN frame_dwellings END) AS frame_dwellings
    FROM parts
    GROUP BY year, municipality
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
