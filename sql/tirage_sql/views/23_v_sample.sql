-- One row per selected address. The weight expands to the rotation group, not the municipality.
SELECT
    run_id,
    year,
    municipality,
    address_type,
    rotation_group,
    position,
    address_id,
    dwellings,
    pi,
    selected,
    district,
    kept,
    selection_rank,
    joint_out,
    joint_in,
    level_out,
    level_in,
    1.0 / pi AS weight,
    postponed
FROM v_units
WHERE selected
