-- One row per year that was drawn, and that the design has skipped since.
-- The databases read JSON differently: PostgreSQL takes the start of that line, SQLite the end.
WITH standing AS (
    SELECT year, publication, frame_id, design, kind
    FROM runs
    WHERE state = 'complete'
        AND kind <> 'amendment'
        AND run_id NOT IN (SELECT run_id FROM run_withdrawals)
),
last_run AS (
    SELECT design FROM standing ORDER BY year DESC, publication DESC LIMIT 1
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
latest AS (
    SELECT design FROM last_run UNION ALL SELECT design FROM undrawn_frame
)
SELECT DISTINCT s.year
FROM
    standing s,
    latest d,
    /*postgresql json_array_elements_text(d.design->'rotation'->'skipped_years') --*/ json_each(d.design, '$.rotation.skipped_years')
WHERE CAST(CAST(value AS TEXT) AS NUMERIC) = s.year
