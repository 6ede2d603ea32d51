-- One row per stored population and municipality. Its totals are in v_estimates.
SELECT
    p.estimation_id,
    n.reference_year AS year,
    p.municipality,
    p.region,
    p.population,
    p.standard_error,
    p.lower,
    p.upper,
    n.confidence,
    p.method,
    p.first_year,
    p.last_year,
    p.in_dwellings,
    p.added,
    p.dwellings,
    n.status,
    n.approved
FROM v_estimations n
JOIN populations p ON p.estimation_id = n.estimation_id
