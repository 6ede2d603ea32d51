-- One row per stratum of a run. A stratum with no address has no row.
SELECT
    s.run_id,
    r.year,
    s.municipality,
    s.address_type,
    r.rotation_group,
    s.addresses,
    s.sample_size,
    s.dwellings,
    s.selected_dwellings,
    r.year IN (SELECT year FROM v_postponed_years) AS postponed
FROM runs r
JOIN strata s ON s.run_id = r.run_id
WHERE r.state = 'complete'
