-- One row per address in scope of the year's rotation group.
-- CROSS JOIN makes SQLite start from the few runs, and so seek a municipality in the key of units.
SELECT
    u.run_id,
    r.year,
    u.municipality,
    u.address_type,
    r.rotation_group,
    u.position,
    u.address_id,
    u.dwellings,
    u.pi,
    u.selected,
    u.district,
    u.kept /*postgresql ::jsonb*/ AS kept,
    u.selection_rank,
    u.joint_out,
    u.joint_in,
    u.level_out,
    u.level_in,
    r.year IN (SELECT year FROM v_postponed_years) AS postponed
FROM runs r
CROSS JOIN units u
WHERE r.state = 'complete' AND u.run_id = r.run_id
