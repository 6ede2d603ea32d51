-- One row per register row that an import set aside. A stored line has its part above 2^40.
SELECT
    frame_id,
    line % 1099511627776 AS line,
    address_id,
    reason,
    cells /*postgresql ::json*/ AS cells,
    part
FROM set_aside_rows
