-- One row per complete run. An amendment's figures are those of its additions.
SELECT
    r.run_id,
    r.year,
    r.rotation_group,
    r.frame_id,
    r.seed,
    CASE
        WHEN w.run_id IS NOT NULL THEN 'withdrawn'
        WHEN NOT EXISTS (
            SELECT 1 FROM supersessions s
            WHERE s.superseded_run_id = r.run_id
                AND s.run_id NOT IN (SELECT run_id FROM run_withdrawals)
        ) THEN 'current'
        WHEN EXISTS (SELECT 1 FROM current_samples c WHERE c.run_id = r.run_id)
            THEN 'partly superseded'
        WHEN EXISTS (
            SELECT 1 FROM amendments m
            JOIN current_samples c
                ON c.year = r.year AND c.municipality = m.municipality AND c.run_id = m.base_run_id
            WHERE m.run_id = r.run_id
        ) THEN 'partly superseded'
        ELSE 'superseded'
    END AS status,
    r.reason,
    r.parent_run_id,
    r.seed_changed,
    r.first_seed,
    -- Subqueries, and not one grouped join, so that asking for a run reads only its own rows.
    (SELECT COUNT(*) FROM run_municipalities t WHERE t.run_id = r.run_id) AS municipalities,
    (
        SELECT COALESCE(SUM(addresses), 0) FROM run_municipalities t WHERE t.run_id = r.run_id
    ) AS addresses,
    (
        SELECT CAST(COALESCE(SUM(dwellings), 0) AS BIGINT)
        FROM run_municipalities t WHERE t.run_id = r.run_id
    ) AS dwellings,
    (
        SELECT COALESCE(SUM(sample_size), 0) FROM run_municipalities t WHERE t.run_id = r.run_id
    ) AS sample_size,
    (
        SELECT CAST(COALESCE(SUM(selected_dwellings), 0) AS BIGINT)
        FROM run_municipalities t WHERE t.run_id = r.run_id
    ) AS selected_dwellings,
    r.method_version,
    f.content_hash AS frame_hash,
    r.design_hash,
    r.result_hash,
    r.operator,
    r.completed_at,
    r.flow_run_id,
    r.kind,
    r.year IN (SELECT year FROM v_postponed_years) AS postponed,
    w.reason AS withdrawal_reason,
    w.operator AS withdrawn_by,
    w.withdrawn_at
FROM runs r
JOIN frames f ON f.frame_id = r.frame_id
LEFT JOIN run_withdrawals w ON w.run_id = r.run_id
WHERE r.state = 'complete'
