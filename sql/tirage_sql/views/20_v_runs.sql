-- One row per complete run.
SELECT
    r.run_id,
    r.year,
    r.rotation_group,
    r.frame_id,
    r.seed,
    CASE
        WHEN NOT EXISTS (SELECT 1 FROM supersessions s WHERE s.superseded_run_id = r.run_id)
            THEN 'current'
        WHEN EXISTS (SELECT 1 FROM current_samples c WHERE c.run_id = r.run_id)
            THEN 'partly superseded'
        ELSE 'superseded'
    END AS status,
    r.reason,
    r.parent_run_id,
    r.seed_changed,
    r.first_seed,
    COALESCE(t.municipalities, 0) AS municipalities,
    COALESCE(t.addresses, 0) AS addresses,
    COALESCE(t.dwellings, 0) AS dwellings,
    COALESCE(t.sample_size, 0) AS sample_size,
    COALESCE(t.selected_dwellings, 0) AS selected_dwellings,
    r.method_version,
    f.content_hash AS frame_hash,
    r.design_hash,
    r.result_hash,
    r.operator,
    r.completed_at,
    r.flow_run_id
FROM runs r
JOIN frames f ON f.frame_id = r.frame_id
LEFT JOIN (
    SELECT
        run_id,
        COUNT(*) AS municipalities,
        SUM(addresses) AS addresses,
        CAST(SUM(dwellings) AS BIGINT) AS dwellings,
        SUM(sample_size) AS sample_size,
        CAST(SUM(selected_dwellings) AS BIGINT) AS selected_dwellings
    FROM run_municipalities
    GROUP BY run_id
) t ON t.run_id = r.run_id
WHERE r.state = 'complete'
