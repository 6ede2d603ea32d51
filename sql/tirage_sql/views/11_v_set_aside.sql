-- One row per register row that an import set aside.
SELECT frame_id, line, address_id, reason, cells /*postgresql ::json*/ AS cells
FROM set_aside_rows
