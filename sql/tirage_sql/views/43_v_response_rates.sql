-- One row per estimation, municipality and year. Addresses out of scope are in neither rate.
SELECT
    r.estimation_id,
    r.municipality,
    r.year,
    r.selected,
    r.responded,
    r.no_response,
    r.out_of_scope,
    CAST(r.responded AS DOUBLE PRECISION) / NULLIF(r.responded + r.no_response, 0)
        AS response_rate,
    r.weighted_responded / NULLIF(r.weighted_responded + r.weighted_no_response, 0)
        AS weighted_response_rate,
    n.status,
    n.approved,
    r.dwellings_responded,
    r.dwellings_no_response,
    r.dwellings_vacant,
    CAST(r.dwellings_responded AS DOUBLE PRECISION)
        / NULLIF(r.dwellings_responded + r.dwellings_no_response, 0) AS dwelling_response_rate
FROM v_estimations n
JOIN response_rates r ON r.estimation_id = n.estimation_id
