-- How unequal an estimation's final weights are: over the whole, and in each municipality.
SELECT
    s.estimation_id,
    s.municipality,
    s.respondents,
    s.minimum,
    s.median,
    s.maximum,
    s.weighting_effect,
    n.status,
    n.approved
FROM v_estimations n
JOIN weight_spreads s ON s.estimation_id = n.estimation_id
