-- One row per selected address. The weight expands to the rotation group, not the municipality.
SELECT u.*, 1.0 / u.pi AS weight
FROM v_units u
WHERE u.selected
