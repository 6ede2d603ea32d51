-- One row per municipality and survey year, from its current sample.
SELECT
    c.year,
    c.municipality,
    r.rotation_group,
    c.run_id,
    r.frame_id,
    f.addresses AS frame_addresses,
    f.dwellings AS frame_dwellings,
    m.addresses,
    m.dwellings,
    m.sample_size,
    m.selected_dwellings,
    m.target_share,
    m.expected_dwellings / NULLIF(m.dwellings, 0) AS expected_share,
    CAST(m.selected_dwellings AS DOUBLE PRECISION) / NULLIF(m.dwellings, 0) AS achieved_share,
    m.rate,
    m.rate_limit,
    m.large_threshold,
    r.seed_changed,
    r.reason
FROM current_samples c
JOIN runs r ON r.run_id = c.run_id
JOIN run_municipalities m ON m.run_id = c.run_id AND m.municipality = c.municipality
JOIN frame_municipalities f ON f.frame_id = r.frame_id AND f.municipality = c.municipality
