"""What each run was asked to do, said before its first step."""

from collections.abc import Sequence

from conformance._claims.methods import Job
from conformance._reports._text import counted, in_words


def named(job: Job, numbers: Sequence[int]) -> str:
    """Name some variables, which are numbered from 1."""
    return in_words([job.data.names[number - 1] for number in numbers])


def idep(job: Job) -> str:
    terms = [name for name, key in (("squares", "sq"), ("products", "prod")) if job[key]]
    return (
        f"idep tries every subset of {counted(job['size'], 'variable')}, to find the one that best "
        "predicts all the others." + f" Their {in_words(terms)} also predict." * bool(terms)
    )


def idepstep(job: Job) -> str:
    obligatory, size, back_to = job["obligatory"], job["size"], job["back_to"]
    tasks = [f"start with {named(job, obligatory)}"] if obligatory else []
    if size > len(obligatory):
        tasks.append(f"add variables until the set has {size}")
    if back_to is not None and back_to < size:
        tasks.append(f"then eliminate variables until it has {back_to}")
    elif size == len(obligatory):
        return (
            f"Here idepstep is given the whole set, {{{job.data.spell(obligatory)}}}, so it "
            "chooses nothing. The run only finds the residuals that this set leaves."
        )
    return f"idepstep is asked to {', '.join(tasks[:-1])}{', and ' * (len(tasks) > 1)}{tasks[-1]}."


def g02eef(job: Job) -> str:
    text = f"G02EEF builds a regression of {named(job, [job['response']])}, one variable at a time."
    if job["forced"]:
        text += f" The caller has forced {named(job, job['forced'])} into the model."
    if job["ignored"]:
        text += f" It is told to ignore {named(job, job['ignored'])}."
    return text


def g02ddf(job: Job) -> str:
    return (
        f"This run fits a regression of {named(job, [job['response']])}: G02EEF makes a triangle "
        "by reflections, and G02DDF solves it."
    )


def sweep(job: Job) -> str:
    response = named(job, [job["response"]])
    return f"This run fits a regression of {response} by sweeping on each predictor in turn."


def duncan_dunn(job: Job) -> str:
    text = (
        f"This run chooses {counted(job['size'], 'variable')}, one at a time, to predict "
        f"{named(job, job['responses']) or 'all the others'}."
    )
    if job["switch"]:
        text += " After each addition it tries switches, in case an earlier choice can be bettered."
    return text


def subset(job: Job) -> str:
    return (
        f"This run is given the set {{{job.data.spell(job['selected'])}}}, and measures how well "
        f"it predicts {named(job, job['responses']) or 'all the other variables'}."
    )


def theophania(job: Job) -> str:
    return (
        f"THEOPHANIA predicts {named(job, [job['response']])} from how high the other measures "
        "are, and how uneven."
    )
