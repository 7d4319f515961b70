"""What further labelings and margins cost, against one plain solve of the same model."""

from models import Model
from solvers import run_tightrope

QUESTIONS = ["--best 100", "--margins", "--best 10 --distance 5"]


def print_alternatives(models: list[Model], cap: float, threads: int) -> None:
    print("| Model | A plain solve | " + " | ".join(f"`{question}`" for question in QUESTIONS) + " |")
    print("|---|--:|" + "--:|" * len(QUESTIONS))
    for model in models:
        with model.unpacked() as file:
            plain = run_tightrope(file, model.options, cap, threads)
            outcomes = [run_tightrope(file, model.options + question.split(), cap, threads) for question in QUESTIONS]
        cells = [f"{outcome.run.seconds / plain.run.seconds:.1f}" if outcome.proved else f"over {cap:g} s"
                 for outcome in outcomes]
        print(f"| {file.name} | {plain} | " + " | ".join(cells) + " |", flush=True)
