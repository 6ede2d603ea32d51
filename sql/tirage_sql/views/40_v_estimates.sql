-- One row per stored estimate. It is 'superseded' once a rerun replaces a sample that it rests on.
SELECT
    e.estimation_id,
    e.line,
    n.first_year,
    n.last_year,
    e.variable,
    e.statistic,
    e.denominator,
    e.domain_column,
    e.domain,
    e.municipality,
    e.estimate,
    e.variance,
    e.standard_error,
    e.cv,
    e.lower,
    e.upper,
    n.confidence,
    e.degrees_of_freedom,
    e.respondents,
    n.method,
    e.note,
    CASE WHEN stale.estimation_id IS NULL THEN 'current' ELSE 'superseded' END AS status,
    n.run_ids,
    n.groups_seen,
    n.rotation_groups,
    n.calibration_frame_ids,
    n.nonresponse,
    n.responses,
    n.responses_hash,
    CAST(n.warnings AS TEXT) AS warnings,
    n.operator,
    n.estimated_at
FROM estimations n
JOIN estimates e ON e.estimation_id = n.estimation_id
LEFT JOIN (
    SELECT DISTINCT used.estimation_id
    FROM supersessions s
    JOIN estimation_samples used
        ON used.run_id = s.superseded_run_id AND used.municipality = s.municipality
) stale ON stale.estimation_id = n.estimation_id
