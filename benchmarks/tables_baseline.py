"""A table with no standard errors, by PyArrow alone: `python tables_baseline.py PEOPLE WEIGHTS`."""

import sys

import pyarrow.csv
import pyarrow.parquet

COLUMNS = ["address_id", "sex", "age_group"]

if __name__ == "__main__":
    people_file, weights_file = sys.argv[1:]
    if people_file.endswith(".csv"):
        wanted = pyarrow.csv.ConvertOptions(include_columns=COLUMNS)
        people = pyarrow.csv.read_csv(people_file, convert_options=wanted)
    else:
        people = pyarrow.parquet.read_table(people_file, columns=COLUMNS)
    joined = people.join(pyarrow.parquet.read_table(weights_file), "address_id", join_type="inner")
    cells = joined.group_by(["municipality", "age_group", "sex"]).aggregate([("weight", "sum")])
    print(cells["weight_sum"].to_numpy().sum())
