-- One row per stored estimate or table. It is 'withdrawn' once it, or a run or a frame that it
-- rests on, is. It is 'superseded' while anything in its scope is not as it was.
-- Each test seeks in a key, so that the work follows the number of the estimation's own samples.
WITH scope_runs AS (
    SELECT
        n.estimation_id,
        n.is_whole,
        r.run_id,
        MIN(r.frame_id) OVER (PARTITION BY n.estimation_id) AS first_frame_id,
        r.publication <= n.publication
            AND (w.run_id IS NULL OR w.publication > n.publication) AS stood,
        w.run_id IS NULL AS stands
    FROM estimations n
    JOIN runs r
        ON r.state = 'complete'
        AND ',' || n.scope_years || ',' LIKE '%,' || CAST(r.year AS TEXT) || ',%'
    LEFT JOIN run_withdrawals w ON w.run_id = r.run_id
),
changes AS (
    SELECT * FROM scope_runs WHERE stood <> stands
),
-- An estimation of some municipalities also depends on those that they traded addresses with.
watched AS (
    SELECT c.estimation_id, c.run_id, used.municipality
    FROM changes c CROSS JOIN estimation_samples used
    WHERE NOT c.is_whole AND used.estimation_id = c.estimation_id
    UNION ALL
    SELECT c.estimation_id, c.run_id, t.destination
    FROM changes c CROSS JOIN estimation_samples used CROSS JOIN frame_moves t
    WHERE NOT c.is_whole AND used.estimation_id = c.estimation_id
        AND t.source = used.municipality AND t.frame_id > c.first_frame_id
    UNION ALL
    SELECT c.estimation_id, c.run_id, t.source
    FROM changes c CROSS JOIN estimation_samples used CROSS JOIN frame_moves t
    WHERE NOT c.is_whole AND used.estimation_id = c.estimation_id
        AND t.destination = used.municipality AND t.frame_id > c.first_frame_id
),
outdated AS (
    SELECT estimation_id FROM changes WHERE is_whole
    UNION ALL
    -- The run drew or amended the municipality, ended its sample, or changed one of its lines.
    SELECT estimation_id
    FROM watched c
    WHERE EXISTS (
        SELECT 1 FROM run_municipalities m
        WHERE m.run_id = c.run_id AND m.municipality = c.municipality
    ) OR EXISTS (
        SELECT 1 FROM supersessions s WHERE s.run_id = c.run_id AND s.municipality = c.municipality
    ) OR EXISTS (
        SELECT 1 FROM amended_addresses a
        WHERE a.run_id = c.run_id AND a.municipality = c.municipality
    )
    UNION ALL
    -- One of its years was postponed, or no longer is.
    SELECT n.estimation_id
    FROM estimations n
    JOIN (SELECT DISTINCT year FROM runs) y
        ON ',' || n.scope_years || ',' LIKE '%,' || CAST(y.year AS TEXT) || ',%'
    WHERE (y.year IN (SELECT year FROM v_postponed_years))
        <> (',' || n.postponed_years || ',' LIKE '%,' || CAST(y.year AS TEXT) || ',%')
),
statuses AS (
    SELECT
        n.estimation_id,
        CASE
            WHEN n.estimation_id IN (SELECT estimation_id FROM estimation_withdrawals) OR EXISTS (
                SELECT 1 FROM estimation_samples used
                WHERE used.estimation_id = n.estimation_id
                    AND used.run_id IN (SELECT run_id FROM run_withdrawals)
            ) OR EXISTS (
                SELECT 1
                FROM frame_withdrawals w
                WHERE w.frame_id = n.map_frame_id
                    OR ',' || n.calibration_frame_ids || ','
                        LIKE '%,' || CAST(w.frame_id AS TEXT) || ',%'
            ) THEN 'withdrawn'
            WHEN n.estimation_id IN (SELECT estimation_id FROM outdated) THEN 'superseded'
            ELSE 'current'
        END AS status
    FROM estimations n
    -- Neither limit is ever reached. They keep either database from working out the status anew
    -- for each use of it, and for each row of a view that joins this one.
    LIMIT 2147483647
)
SELECT
    n.estimation_id,
    CASE
        WHEN EXISTS (SELECT 1 FROM table_columns t WHERE t.estimation_id = n.estimation_id)
            THEN 'table'
        WHEN EXISTS (SELECT 1 FROM populations p WHERE p.estimation_id = n.estimation_id)
            THEN 'population'
        ELSE 'estimate'
    END AS kind,
    s.status,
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
    n.estimated_at,
    CAST(n.findings AS TEXT) AS findings,
    a.approval_id IS NOT NULL AS approved,
    a.approval_id,
    a.operator AS approved_by,
    a.approved_at,
    w.reason AS withdrawal_reason,
    w.operator AS withdrawn_by,
    w.withdrawn_at
FROM statuses s
JOIN estimations n ON n.estimation_id = s.estimation_id
LEFT JOIN estimation_withdrawals w ON w.estimation_id = n.estimation_id
-- An approval counts only while its estimation is current.
LEFT JOIN estimation_approvals a ON s.status = 'current' AND a.approval_id = (
    SELECT MAX(approval_id) FROM estimation_approvals WHERE estimation_id = n.estimation_id
)
LIMIT 2147483647
