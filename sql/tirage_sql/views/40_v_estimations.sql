-- One row per stored estimate or table. It is 'withdrawn' once a run or a frame that it rests on
-- is, and 'superseded' once a rerun or an amendment changes a sample that it rests on.
-- Each test starts from the estimation's own samples, and seeks each in a key, so that the work
-- follows their number.
SELECT
    n.estimation_id,
    CASE WHEN EXISTS (SELECT 1 FROM table_columns t WHERE t.estimation_id = n.estimation_id)
        THEN 'table' ELSE 'estimate' END AS kind,
    CASE
        WHEN EXISTS (
            SELECT 1 FROM estimation_samples used
            WHERE used.estimation_id = n.estimation_id
                AND used.run_id IN (SELECT run_id FROM run_withdrawals)
        ) OR EXISTS (
            SELECT 1
            FROM frame_withdrawals w
            WHERE ',' || n.calibration_frame_ids || ','
                LIKE '%,' || CAST(w.frame_id AS TEXT) || ',%'
        ) THEN 'withdrawn'
        WHEN EXISTS (
            SELECT 1 FROM estimation_samples used CROSS JOIN supersessions s
            WHERE used.estimation_id = n.estimation_id
                AND s.superseded_run_id = used.run_id
                AND s.municipality = used.municipality
                AND s.run_id NOT IN (SELECT run_id FROM run_withdrawals)
        ) OR EXISTS (
            SELECT 1 FROM estimation_samples used CROSS JOIN amendments m
            WHERE used.estimation_id = n.estimation_id
                AND m.base_run_id = used.run_id
                AND m.municipality = used.municipality
                AND m.run_id NOT IN (SELECT run_id FROM run_withdrawals)
                AND NOT EXISTS (
                    SELECT 1 FROM estimation_samples amended
                    WHERE amended.estimation_id = used.estimation_id
                        AND amended.run_id = m.run_id
                        AND amended.municipality = m.municipality
                )
        ) THEN 'superseded'
        ELSE 'current'
    END AS status,
    n.first_year,
    n.last_year,
    n.reference_year,
    n.run_ids,
    n.groups_seen,
    n.rotation_groups,
    n.method,
    n.confidence,
    n.calibration_frame_ids,
    n.nonresponse,
    n.responses,
    n.responses_hash,
    n.row_id,
    CAST(n.options AS TEXT) AS options,
    CAST(n.warnings AS TEXT) AS warnings,
    n.operator,
    n.estimated_at
FROM estimations n
-- The limit is never reached. It keeps either database from working out the status for each row
-- of a view that joins this one.
LIMIT 2147483647
