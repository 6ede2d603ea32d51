-- One row per year that was drawn, and that a design has skipped since.
-- The databases read JSON differently: PostgreSQL takes the start of that line, SQLite the end.
WITH standing AS (
    SELECT year, frame_id, design, kind
    FROM runs
    WHERE state = 'complete'
        AND kind <> 'amendment'
        AND run_id NOT IN (SELECT run_id FROM run_withdrawals)
),
-- An import tells of a postponement before the next draw does. A rerun keeps its own design,
-- so one from that frame does not end it.
undrawn_frame AS (
    SELECT design
    FROM frames
    WHERE frame_id > (SELECT MAX(frame_id) FROM standing WHERE kind = 'draw')
        AND frame_id NOT IN (SELECT frame_id FROM frame_withdrawals)
    ORDER BY frame_id DESC
    LIMIT 1
),
designs AS (
    SELECT year, design FROM standing UNION ALL SELECT NULL, design FROM undrawn_frame
)
SELECT DISTINCT s.year
FROM
    standing s,
    designs d,
    /*postgresql json_array_elements_text(d.design->'rotation'->'skipped_years') --*/ json_each(d.design, '$.rotation.skipped_years')
WHERE CAST(CAST(value AS TEXT) AS NUMERIC) = s.year AND (d.year IS NULL OR d.year > s.year)
