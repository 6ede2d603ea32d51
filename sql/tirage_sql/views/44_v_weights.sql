-- One row per responding address of each estimation whose final weights were kept.
SELECT
    w.estimation_id,
    w.address_id,
    w.year,
    w.municipality,
    w.weight,
    n.reference_year,
    n.status,
    n.approved
FROM v_estimations n
JOIN estimation_weights w ON w.estimation_id = n.estimation_id
