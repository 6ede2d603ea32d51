-- One row per year that was drawn, and that the design has skipped since.
-- The databases read JSON differently: PostgreSQL takes the start of that line, SQLite the end.
WITH standing AS (
    SELECT year, publication, frame_id, design
    FROM runs
    WHERE state = 'complete'
        AND kind <> 'amendment'
        AND run_id NOT IN (SELECT run_id FROM run_withdrawals)
),
latest AS (
    SELECT design FROM standing ORDER BY year DESC, publication DESC LIMIT 1
)
SELECT DISTINCT s.year
FROM
    standing s,
    latest d,
    /*postgresql json_array_elements_text(d.design->'rotation'->'skipped_years') --*/ json_each(d.design, '$.rotation.skipped_years')
WHERE CAST(CAST(value AS TEXT) AS NUMERIC) = s.year
