-- One row per municipality and survey year, from its current sample, with its amendments.
WITH parts AS (
    SELECT
        c.year, c.municipality, m.addresses, m.dwellings, m.sample_size, m.selected_dwellings,
        m.expected_dwellings,
        c.run_id,
        CASE WHEN c.kind = 'amendment' THEN 1 ELSE 0 END AS amendments,
        CASE WHEN c.kind = 'amendment' THEN m.sample_size ELSE 0 END AS added,
        0 AS struck,
        m.counted_addresses,
        m.counted_dwellings
    FROM v_current_runs c
    JOIN run_municipalities m ON m.run_id = c.run_id AND m.municipality = c.municipality
    UNION ALL
    SELECT
        year, municipality, -1, CAST(-dwellings AS BIGINT),
        CASE WHEN selected THEN -1 ELSE 0 END,
        CAST(CASE WHEN selected THEN -dwellings ELSE 0 END AS BIGINT),
        -dwellings * pi,
        run_id,
        0,
        0,
        CASE WHEN selected THEN 1 ELSE 0 END,
        CASE WHEN address_type = 'counted' THEN -1 ELSE 0 END,
        CAST(CASE WHEN address_type = 'counted' THEN -dwellings ELSE 0 END AS BIGINT)
    FROM v_struck
),
totals AS (
    SELECT
        year,
        municipality,
        CAST(SUM(addresses) AS INTEGER) AS addresses,
        CAST(SUM(dwellings) AS BIGINT) AS dwellings,
        CAST(SUM(sample_size) AS INTEGER) AS sample_size,
        CAST(SUM(selected_dwellings) AS BIGINT) AS selected_dwellings,
        SUM(expected_dwellings) AS expected_dwellings,
        MAX(run_id) AS last_run_id,
        SUM(amendments) AS amendments,
        SUM(added) AS added,
        SUM(struck) AS struck,
        CAST(SUM(counted_addresses) AS INTEGER) AS counted_addresses,
        CAST(SUM(counted_dwellings) AS BIGINT) AS counted_dwellings
    FROM parts
    GROUP BY year, municipality
)
SELECT
    t.year,
    t.municipality,
    r.rotation_group,
    c.run_id,
    last_run.frame_id,
    COALESCE(f.addresses, 0) AS frame_addresses,
    COALESCE(f.dwellings, 0) AS frame_dwellings,
    t.addresses,
    t.dwellings,
    t.sample_size,
    t.selected_dwellings,
    m.target_share,
    t.expected_dwellings / NULLIF(t.dwellings, 0) AS expected_share,
    CAST(t.selected_dwellings AS DOUBLE PRECISION) / NULLIF(t.dwellings, 0) AS achieved_share,
    m.rate,
    m.rate_limit,
    m.large_threshold,
    r.seed_changed,
    r.reason,
    t.amendments,
    t.added,
    t.struck,
    t.year IN (SELECT year FROM v_postponed_years) AS postponed,
    (
        SELECT regime FROM v_regimes g
        WHERE g.frame_id = last_run.frame_id AND g.municipality = t.municipality
    ) AS regime,
    t.counted_addresses,
    t.counted_dwellings
FROM totals t
JOIN current_samples c ON c.year = t.year AND c.municipality = t.municipality
JOIN runs r ON r.run_id = c.run_id
JOIN run_municipalities m ON m.run_id = c.run_id AND m.municipality = c.municipality
JOIN runs last_run ON last_run.run_id = t.last_run_id
-- A municipality that has merged away keeps its sample, and is in no frame.
LEFT JOIN frame_municipalities f
    ON f.frame_id = last_run.frame_id AND f.municipality = t.municipality
