"""Which level of folders names the classes."""

from collections import defaultdict
from pathlib import PurePosixPath

from eegrep.datasets.own import meaning
from eegrep.datasets.own.notes import Notes


def by_folder(paths: list[PurePosixPath], notes: Notes) -> dict[PurePosixPath, str]:
    """Return the class of each file that has one: its folder at the first level where the paths part.

    Folders of splits, people or sessions do not count, nor do others if those below are named like classes.
    """
    folders = _without_other_roles(paths, notes)
    levels = [
        {parts[at] for parts in folders.values() if parts[at:]}
        for at in range(max(map(len, folders.values())))
    ]
    if not levels:
        return {}
    parting = [at for at, names in enumerate(levels) if len(set(map(meaning.labels.key, names))) > 1]
    while parting[1:] and _repeats(list(folders.values()), *parting[:2]):
        upper, lower = (sorted(levels[at]) for at in parting[:2])
        if any(map(meaning.files.names_a_class, upper)) or not any(map(meaning.files.names_a_class, lower)):
            notes.guess("The upper folders are the classes, though these recur inside them", *lower)
            break
        notes.guess("These folders are no classes, since those inside them are named like classes", *upper)
        parting.pop(0)
    depth = parting[0] if parting else len(levels) - 1
    return {path: parts[depth] for path, parts in folders.items() if parts[depth:]}


def _without_other_roles(paths: list[PurePosixPath], notes: Notes) -> dict[PurePosixPath, list[str]]:
    """A last folder called test or P300 is a class after all, if one beside it is."""
    role, has_plain_child = meaning.files.folder_role, defaultdict[PurePosixPath, bool](bool)
    for folder in {each for path in paths for each in path.parents if each.name}:
        has_plain_child[folder.parent] |= not role(folder.name)
    folders: dict[PurePosixPath, list[str]] = {path: [] for path in paths}
    for path in paths:
        for folder in list(path.parents)[-2::-1]:
            is_last = all(map(role, path.parent.parts[len(folder.parts) :]))
            if (kind := role(folder.name)) and not (is_last and has_plain_child[folder.parent]):
                notes.guess(meaning.files.FOLDER_NOTES[kind], folder.name)
            else:
                folders[path].append(folder.name)
    return folders


def _repeats(folders: list[list[str]], upper: int, lower: int) -> bool:
    """Tell whether every file lies in a lower folder, and some of those recur in several upper ones."""
    if not all(parts[lower:] for parts in folders):
        return False
    pairs = {(parts[upper], meaning.labels.key(parts[lower])) for parts in folders}
    return len({name for _, name in pairs}) < len(pairs)


def is_seizure(name: str) -> bool:
    return meaning.events.verdict(name) == "seizure"
