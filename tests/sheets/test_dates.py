import datetime

import pytest

from kcportal.sheets import DateError, DateReader, SheetError, read_results, write_xlsx


@pytest.mark.parametrize(
    "text",
    ["2024-03-31", "2024/3/31", "20240331", "2024-03-31 00:00:00", "31.03.2024", "31. 3. 2024", "31/03/2024",
     "3/31/2024", "31-Mar-2024", "31st March 2024", "March 31, 2024", "31. März 2024", "31 mars 2024"],
)  # fmt: skip
def test_the_forms_of_one_day(text):
    assert DateReader().read(text) == "2024-03-31"


@pytest.mark.parametrize("text", ["31.02.2024", "31/03/24", "45382", "2024", "March 2024", "1 jui 2024", "0024-03-31"])
def test_what_is_no_single_day_is_refused(text):
    with pytest.raises(DateError, match="year-month-day"):
        DateReader().read(text)


def test_only_the_column_can_tell_the_day_from_the_month():
    assert DateReader(["25/04/2024"]).read("03/04/2024") == "2024-04-03"
    assert DateReader(["04/25/2024"]).read("03/04/2024") == "2024-03-04"
    assert DateReader().read("04/04/2024") == "2024-04-04"
    for column in ([], ["25.04.2024", "2024-04-25"], ["25/04/2024", "04/25/2024"]):
        with pytest.raises(DateError, match="ambiguous: it may be 2024-04-03 or 2024-03-04"):
            DateReader(column).read("03/04/2024")


def test_a_spreadsheets_own_dates_are_read():
    rows = [["lab", "date", "value", "u"], ["A", datetime.date(2024, 3, 4), 1, 1], ["B", None, 1, 1]]
    assert read_results(write_xlsx({"R": rows}), "r.xlsx").to_results().date == ("2024-03-04", "")


def test_an_ambiguous_date_stops_a_drift_and_is_otherwise_left_out():
    table = b"lab,date,value,u\nA,03/04/2024,1,1\nB,2024-05-01,1,1"
    sheet = read_results(table, "r.csv")
    assert sheet.to_results().date == ("", "2024-05-01")
    assert "This date is left out" in str(sheet.warnings[0])
    with pytest.raises(SheetError, match="ambiguous"):
        read_results(table, "r.csv", needs_dates=True)
