"""Class lists as registrars and learning platforms write them."""

import openpyxl
import pytest

from layoutlab import InputError, InputWarning
from layoutlab.teaching.homework.class_list import read_class_list

BOTH = [("00123", "Student One"), ("00456", "Student Two")]


def students_in(tmp_path, text, **options):
    path = tmp_path / "class.csv"
    path.write_text(text.replace("|", "\n"), encoding="utf-8")
    return [student[:2] for student in read_class_list(path, **options).students]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "Student ID,Name|00123,Student One|00456,Student Two",
        "No.;Last name;First name;Student #|1;One;Student;00123|2;Two;Student;00456",
        "Name,Plant layout|Term,Spring||ID,Name,Year|00123,Student One,3|00456,Student  Two,3",
        "First name\tSurname\tID number\tEmail address|Student\tOne\t00123\t|Student\tTwo\t00456\t",
        "Student,ID,SIS User ID|Student One,7,00123|Student Two,8,00456",
        "Name,Surname,Reg. No|Student,One,00123|Name,Surname,Reg. No|Student,Two,00456",
        "Name,Last name,ID|Student One,One,00123|Student Two,Two,00456",
        "ردیف,شماره دانشجويي,نام,نام خانوادگی|۱,۰۰۱۲۳,Student,One|۲,۰۰۴۵۶,Student,Two",
    ],
)
def test_usual_forms_give_the_same_students(tmp_path, text):
    assert students_in(tmp_path, text) == BOTH


@pytest.mark.parametrize(
    "footer", ["Total,2", "2,", ",Points possible", "Instructor:,Someone", "Printed on Monday,"]
)
def test_a_footer_is_left_out_with_a_warning(tmp_path, footer):
    with pytest.warns(InputWarning, match="row 4 is left out"):
        assert (
            students_in(tmp_path, f"ID,Name|00123,Student One|00456,Student Two|{footer}") == BOTH
        )


def test_a_student_without_a_name_stays_and_one_listed_twice_gets_one_copy(tmp_path):
    with pytest.warns(InputWarning, match="row 4: Student One .* listed twice"):
        found = students_in(tmp_path, "ID,Name|00123,Student One|00456,|00123,Student One")
    assert found == [BOTH[0], ("00456", "")]


def test_without_ids_the_address_or_the_name_tells_students_apart(tmp_path):
    assert students_in(tmp_path, "Name,E-mail|A B,a@example.org") == [("a@example.org", "A B")]
    assert students_in(tmp_path, "Name,UIN|A B,1|C D,2") == [("A B", "A B"), ("C D", "C D")]
    assert students_in(tmp_path, "Name,UIN|A B,1", id_column="uin") == [("1", "A B")]


def test_a_workbook_has_a_sheet_for_each_section_and_ids_as_numbers(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for student_id, name in [*BOTH, ("00789", "Of last year")]:
        sheet = book.create_sheet(name)
        sheet.append(["Student No", "Student Name"])
        sheet.append([int(student_id), name])
        sheet["A2"].number_format = "00000"
    sheet.sheet_state = "hidden"
    book.save(tmp_path / "class.xlsx")
    with pytest.warns(InputWarning, match="sheet 'Sheet' is left out"):
        assert [one[:2] for one in read_class_list(tmp_path / "class.xlsx").students] == BOTH


def test_a_list_in_an_old_code_page_is_read_with_its_encoding(tmp_path):
    (tmp_path / "class.csv").write_text("ID,Name\n1,Studentka Čtvrtá", encoding="cp1250")
    (student,) = read_class_list(tmp_path / "class.csv", encoding="cp1250").students
    assert student.name == "Studentka Čtvrtá"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("ID,Name|1,Student One|1,Student Two", "row 3: Student Two .* has the ID of Student One"),
        ("Name,UIN|A B,1|A B,2", "row 3: the name 'A B' appears twice.*--id-column"),
        ("ID,Name|4.01234E+11,Student One", "row 2: a spreadsheet has shortened the ID"),
        ("123,Student One|456,Student Two", "expected a header such as 'Student ID'"),
        ("ID,Name", "with a student in each row"),
        ("", "found no cells"),
    ],
)
@pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
def test_a_list_that_could_be_misread_is_refused(tmp_path, text, complaint):
    with pytest.raises(InputError, match=complaint):
        students_in(tmp_path, text)
