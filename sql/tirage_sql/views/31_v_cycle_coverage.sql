-- One row per municipality and survey year: what the cycle that ends in that year has covered.
-- A cycle is as many years as there are rotation groups, not counting the skipped ones.
-- The databases read JSON differently: PostgreSQL takes the start of those lines, SQLite the end.
WITH RECURSIVE rotations AS (
    SELECT
        run_id,
        year,
        frame_id,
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
    SELECT r.run_id, r.frame_id, r.rotation_groups, earlier.year
    FROM rotations r
    JOIN (SELECT DISTINCT year FROM runs) earlier ON earlier.year <= r.year
    WHERE
        NOT EXISTS (SELECT 1 FROM skips s WHERE s.run_id = r.run_id AND s.year = earlier.year)
        AND r.year - earlier.year < r.rotation_groups + (
            SELECT COUNT(*) FROM skips s
            WHERE s.run_id = r.run_id AND s.year BETWEEN earlier.year AND r.year
        )
),
-- Each move, forwards in time from its giver, and backwards from its taker.
trades AS (
    SELECT source AS municipality, 1 AS forwards, frame_id, addresses FROM frame_moves
    UNION ALL
    SELECT destination, 0, frame_id, addresses FROM frame_moves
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
-- with the imports that lead from its own frames to theirs, forwards or backwards.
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
        way.forwards,
        CASE way.forwards WHEN 1 THEN own.first_frame_id ELSE missed.first_frame_id END AS since,
        CASE way.forwards WHEN 1 THEN missed.last_frame_id ELSE own.last_frame_id END AS up_to
    FROM current_samples c
    JOIN surveys own ON own.year = c.year
    JOIN cycle_years y ON y.run_id = c.run_id
    JOIN surveys missed ON missed.year = y.year
    CROSS JOIN (SELECT 0 AS forwards UNION ALL SELECT 1) way
    WHERE c.municipality IN (SELECT municipality FROM trades)
        AND NOT EXISTS (
            SELECT 1 FROM current_samples other
            WHERE other.year = missed.year AND other.municipality = c.municipality
        )
),
-- As in an estimate, such a year may have surveyed it under other codes if three quarters of its
-- addresses have moved, or all but five. They are followed, one import after another, up to a code
-- that the year has.
followed (year, municipality, missed_year, rotation_group, forwards, since, up_to, code) AS (
    SELECT
        g.year, g.municipality, g.missed_year, g.rotation_group, g.forwards, g.since, g.up_to,
        g.municipality
    FROM gaps g
    JOIN trades t
        ON t.municipality = g.municipality
        AND t.forwards = g.forwards
        AND t.frame_id > g.since
        AND t.frame_id <= g.up_to
    GROUP BY
        g.year, g.municipality, g.missed_year, g.rotation_group, g.forwards, g.since, g.up_to,
        g.addresses
    HAVING SUM(t.addresses) >= 0.75 * g.addresses OR SUM(t.addresses) >= g.addresses - 5
    UNION
    SELECT
        f.year, f.municipality, f.missed_year, f.rotation_group, f.forwards,
        CASE f.forwards WHEN 1 THEN t.frame_id ELSE f.since END,
        CASE f.forwards WHEN 1 THEN f.up_to ELSE t.frame_id - 1 END,
        CASE f.forwards WHEN 1 THEN t.destination ELSE t.source END
    FROM followed f CROSS JOIN frame_moves t
    WHERE (t.source = f.code OR t.destination = f.code)
        AND f.code = CASE f.forwards WHEN 1 THEN t.source ELSE t.destination END
        AND t.frame_id > f.since
        AND t.frame_id <= f.up_to
        AND NOT EXISTS (
            SELECT 1 FROM current_samples c WHERE c.year = f.missed_year AND c.municipality = f.code
        )
),
-- A municipality that took in another has no whole cycle if an earlier year left that one out. A
-- code that had itself been given addresses since may have been surveyed under theirs.
uneven AS (
    SELECT c.year, c.municipality
    FROM frame_moves t
    CROSS JOIN current_samples c
    CROSS JOIN cycle_years y
    CROSS JOIN surveys missed
    WHERE c.municipality = t.destination
        AND y.run_id = c.run_id
        AND missed.year = y.year
        AND missed.last_frame_id < t.frame_id
        AND t.frame_id <= (SELECT last_frame_id FROM surveys WHERE year = c.year)
        AND NOT EXISTS (
            SELECT 1 FROM current_samples s
            WHERE s.municipality = t.source AND s.year IN (c.year, missed.year)
        )
        AND EXISTS (
            SELECT 1 FROM current_samples s
            WHERE s.municipality = t.source AND s.year > missed.year AND s.year < c.year
        )
        AND NOT EXISTS (
            SELECT 1 FROM frame_moves given
            WHERE given.destination = t.source AND given.frame_id > missed.first_frame_id
        )
),
-- v_municipality_years is read once. Joined to itself, PostgreSQL would compare every pair of rows.
parts AS (
    SELECT
        c.year, c.municipality, seen.rotation_group, seen.year AS seen_year, y.rotation_groups,
        seen.addresses, seen.dwellings, seen.sample_size, seen.selected_dwellings,
        seen.frame_dwellings, seen.frame_id, 0 AS uneven
    FROM v_municipality_years seen
    CROSS JOIN current_samples c
    CROSS JOIN cycle_years y
    WHERE c.municipality = seen.municipality AND y.run_id = c.run_id AND y.year = seen.year
        -- A change of regime deals the groups again, so the cycle starts again too.
        AND NOT EXISTS (
            SELECT 1 FROM frame_municipalities x
            WHERE x.regime_change IS NOT NULL
                AND x.municipality = seen.municipality
                AND (x.frame_id > seen.frame_id) <> (x.frame_id > y.frame_id)
                AND x.frame_id NOT IN (SELECT frame_id FROM frame_withdrawals)
        )
    UNION ALL
    SELECT
        f.year, f.municipality, f.rotation_group, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0
    FROM followed f CROSS JOIN current_samples c
    WHERE c.year = f.missed_year AND c.municipality = f.code
    UNION ALL
    SELECT year, municipality, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1 FROM uneven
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
        MAX(CASE WHEN seen_year = year THEN frame_dwellings END) AS frame_dwellings,
        MAX(CASE WHEN seen_year = year THEN frame_id END) AS frame_id,
        MAX(uneven) AS uneven
    FROM parts
    GROUP BY year, municipality
)
SELECT
    year,
    municipality,
    first_year,
    rotation_groups,
    groups_seen,
    -- Counted addresses need only the years of their own groups.
    uneven = 0 AND (
        groups_seen >= rotation_groups OR frame_dwellings > 0 AND NOT EXISTS (
            SELECT 1 FROM frame_groups g
            WHERE g.frame_id = cycles.frame_id AND g.municipality = cycles.municipality AND (
                g.addresses > g.counted_addresses OR g.addresses > 0 AND NOT EXISTS (
                    SELECT 1 FROM current_samples s CROSS JOIN runs r
                    WHERE s.municipality = cycles.municipality
                        AND s.year BETWEEN cycles.first_year AND cycles.year
                        AND r.run_id = s.run_id
                        AND r.rotation_group = g.rotation_group
                )
            )
        )
    ) AS complete,
    addresses,
    dwellings,
    sample_size,
    selected_dwellings,
    frame_dwellings,
    CAST(selected_dwellings AS DOUBLE PRECISION) / NULLIF(frame_dwellings, 0) AS covered_share,
    year IN (SELECT year FROM v_postponed_years) AS postponed,
    (
        SELECT regime FROM v_regimes g
        WHERE g.frame_id = cycles.frame_id AND g.municipality = cycles.municipality
    ) AS regime
FROM cycles
