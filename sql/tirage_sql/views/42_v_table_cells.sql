-- One row per cell or margin of a stored table. A margin has no category for what it adds up.
SELECT
    c.estimation_id,
    c.line,
    c.is_margin,
    t.column_1,
    c.category_1,
    t.column_2,
    c.category_2,
    t.column_3,
    c.category_3,
    t.column_4,
    c.category_4,
    t.column_5,
    c.category_5,
    t.column_6,
    c.category_6,
    t.column_7,
    c.category_7,
    t.column_8,
    c.category_8,
    c.count,
    c.standard_error,
    c.cv,
    c.lower,
    c.upper,
    c.share,
    c.share_standard_error,
    c.share_lower,
    c.share_upper,
    c.addresses,
    c.sample_rows,
    c.reliability,
    n.confidence,
    n.first_year,
    n.last_year,
    n.reference_year,
    n.status,
    n.approved
FROM v_estimations n
JOIN (
    SELECT
        estimation_id,
        MAX(CASE WHEN position = 1 THEN name END) AS column_1,
        MAX(CASE WHEN position = 2 THEN name END) AS column_2,
        MAX(CASE WHEN position = 3 THEN name END) AS column_3,
        MAX(CASE WHEN position = 4 THEN name END) AS column_4,
        MAX(CASE WHEN position = 5 THEN name END) AS column_5,
        MAX(CASE WHEN position = 6 THEN name END) AS column_6,
        MAX(CASE WHEN position = 7 THEN name END) AS column_7,
        MAX(CASE WHEN position = 8 THEN name END) AS column_8
    FROM table_columns
    GROUP BY estimation_id
) t ON t.estimation_id = n.estimation_id
JOIN table_cells c ON c.estimation_id = n.estimation_id
