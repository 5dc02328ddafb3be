"""The ways in which a made-up student sets down an answer. ``text`` is their final one."""

import random

from tests.homework.made_up import Work
from tests.homework.untidy import Student, book_problems, fill, lab_problems


def in_its_cell(s, p, text):
    fill(p, text)


def with_a_hint_and_a_print(s, p, text):
    fill(p, text)
    hint = f'ex.hint("{p.name}")\n' * ("." in p.name)
    s.put(p.answer, f"{hint}import math\nprint('Given:', {p.data})", after=s.rng.random() < 0.5)


def in_the_givens_cell(s, p, text):
    if "." not in p.name or p.data == "stats":
        s.may_wait.add(p.name)  # That cell is not this problem's alone.
        s.may_wait |= {q.name for q in s.problems if q.given is p.given}
    p.given["source"] += f"\n{text}"


def in_a_raw_cell(s, p, text):
    fill(p, text)
    p.answer["cell_type"] = s.rng.choice(["raw", "markdown"])


def in_the_check(s, p, text):
    if not p.typed:
        p.check["source"] = f"{text}\n{p.check['source']}"
        return
    values = p.typed[text != p.good]
    arguments = ", ".join(f"{name}={value!r}" for name, value in values.items())
    p.check["source"] = s.shown[p.name] = f'ex.check("{p.name}", {arguments})'


def above_or_below_its_stub(s, p, text):
    s.put(s.rng.choice([p.answer, p.check]), text, after=s.rng.random() < 0.5)


def beside_its_stub(s, p, text):
    p.answer["source"] = "\n".join(s.rng.sample([p.answer["source"], text], 2))


def as_a_second_attempt(s, p, text):
    fill(p, p.bad if text == p.good else p.good)
    s.put(p.check, text + f"\n{p.check['source']}" * (s.rng.random() < 0.5))


def run_after_a_lower_attempt(s, p, text):
    fill(p, text)
    s.put(p.check, p.bad if text == p.good else p.good)
    s.late.append(p.answer)


def after_all_the_options(s, p, text):
    fill(p, f"{p.good}\n{p.bad}\n{text}")


def in_another_answers_cell(s, p, text):
    others = [q for q in s.problems if q is not p and not q.written and q.name in s.truth]
    if not others:
        return fill(p, text)
    other = s.rng.choice(others)
    other.answer["source"] += f"\n{text}"
    s.may_wait |= {p.name, other.name}


def at_the_end(s, p, text):
    s.put(None, text)
    s.may_wait |= {p.name, max(s.problems, key=lambda q: s.work.cells.index(q.check)).name}


def in_a_comment(s, p, text):
    s.shown[p.name] = "\n".join(f"# {line}" for line in text.split("\n"))
    p.answer["source"] += f"\n{s.shown[p.name]}"
    s.may_wait.add(p.name)


def in_prose(s, p, text):
    s.put(p.answer, f"I think that it is\n```\n{text}\n```", "markdown")
    s.may_wait.add(p.name)


def with_a_slip_of_syntax(s, p, text):
    fill(p, f"{text}\nThat is all.")
    s.may_wait.add(p.name)


def after_changing_the_givens(s, p, text):
    fill(p, text)
    sort = f"for v in [{p.data}, *getattr({p.data}, '__dict__', {{}}).values()]:\n"
    sort += "    if isinstance(v, list) or getattr(v, 'ndim', 0):\n        v.sort()"
    s.put(p.answer, s.rng.choice([sort, f"{p.data} = 3"]) if p.data != "stats" else "", after=False)
    s.may_wait.add(p.name)


def before_spoiling_the_names(s, p, text):
    fill(p, text)
    spoil = f"{p.data} = stats = sc = np = 0" if "." in p.name else "data.sort()\nweights = 0"
    s.put(p.check, spoil)


def with_a_helper_below(s, p, text):
    name = f"helper_{p.name.replace('.', '_')}"
    fill(p, f"{name}()\n{text}")
    s.put(s.rng.choice([p.check, None]), f"def {name}():\n    return 1")


def moved_to_the_top(s, p, text):
    fill(p, text)
    s.work.cells[:] = [p.answer, *(cell for cell in s.work.cells if cell is not p.answer)]
    s.may_wait.add(p.name)  # With no metadata and no label, nothing says whose cell it is.


def with_its_check_deleted(s, p, text):
    fill(p, text)
    p.check["source"] = ""


def written_in_its_cell(s, p, text):
    fill(p, f'reply = r"""\n{text}\n"""' if "." in p.name else text)


def written_in_a_new_cell(s, p, text):
    s.put(s.rng.choice([p.answer, p.check]), text, s.rng.choice(["markdown", "raw", "code"]))


def written_at_the_end(s, p, text):
    s.put(None, text, "markdown")


def written_in_the_question(s, p, text):
    above = s.work.cells[: next(n for n, c in enumerate(s.work.cells) if c is p.answer)]
    question = [c for c in above if c["cell_type"] == "markdown" and c["id"][0] != "x"][-1]
    question["source"] += s.rng.choice([" ", "\n\n"]) + text


def written_as_a_comment(s, p, text):
    p.answer["source"] += f"\n# {text}"


def written_further_down(s, p, text):
    written_in_its_cell(s, p, "See below.")
    s.put(s.rng.choice([None, s.problems[-1].check, p.check]), text, "markdown")


TIDY = [in_its_cell, with_a_hint_and_a_print]
UNTIDY = [
    in_the_givens_cell,
    in_a_raw_cell,
    in_the_check,
    above_or_below_its_stub,
    beside_its_stub,
    as_a_second_attempt,
    run_after_a_lower_attempt,
    after_all_the_options,
    in_another_answers_cell,
    at_the_end,
    in_a_comment,
    in_prose,
    with_a_slip_of_syntax,
    after_changing_the_givens,
    before_spoiling_the_names,
    with_a_helper_below,
    moved_to_the_top,
    with_its_check_deleted,
]
WRITTEN = [
    written_in_a_new_cell,
    written_at_the_end,
    written_in_the_question,
    written_as_a_comment,
    written_further_down,
]


def make_student(hw, seed):
    """One in four is tidy. The others are untidy on most problems."""
    rng, student_id = random.Random(f"{hw.name} {seed}"), f"s{seed}"
    work = Work(hw.folder / "handout.ipynb", student_id)
    problems = (book_problems if hw.items[0].answer else lab_problems)(hw, work, student_id, rng)
    s = Student(work, problems, rng, clean=seed % 4 == 0)
    for p in rng.sample(problems, len(problems)):
        untidy = not s.clean and rng.random() < 0.7
        truth = rng.choice(["right", "right", "right", "wrong", "wrong", "untouched"])
        if truth != "untouched":
            if p.written:
                truth, text = "written", f"My thoughts on this are numbered {rng.getrandbits(40)}."
                edit = rng.choice(WRITTEN) if untidy else written_in_its_cell
            else:
                text = p.good if truth == "right" else p.bad
                edit = rng.choice(UNTIDY if untidy else TIDY)
            s.shown[p.name] = text
            s.edits.append(f"{p.name} {truth} {edit.__name__}")
            edit(s, p, text)
        s.truth[p.name] = truth
    return s
