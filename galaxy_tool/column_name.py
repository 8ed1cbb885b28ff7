"""Print the name of a column that was picked in the form: Galaxy hands over its number, and gcat takes its name.

usage: column_name.py TABLE DATATYPE WIDTH NUMBER
"""

import csv
import sys


def column_name(table: str, datatype: str, width: int, number: int) -> str:
    with open(table, "rb") as stream:
        line = stream.readline()
    try:
        text = line.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = line.decode("cp1252", errors="replace")
    header = next(csv.reader([text.rstrip("\r\n")], delimiter="," if datatype == "csv" else "\t"), [])
    if len(header) == width - 1:
        header.insert(0, "")  # R writes no heading over the row names, and Galaxy then lists columns by position
    if len(header) < width or not header[number - 1].strip():
        sys.exit(
            f"Error: the first line of the sample table has no name for column {number}. Pick another column, "
            "or choose 'Other files, with column names typed' in the form."
        )
    return header[number - 1].strip()


if __name__ == "__main__":
    print(column_name(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4])))
