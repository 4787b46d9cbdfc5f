"""Write files so that a failure leaves the existing ones as they were."""

import os
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path


def check_targets(targets: Sequence[Path], inputs: Sequence[Path]) -> None:
    """Refuse, before any work is done, a path that cannot be written or must not be."""
    for k, target in enumerate(targets):
        folder = Path(os.path.realpath(target)).parent
        if target.is_dir():
            raise ValueError(f"cannot write {target}: it is a folder")
        if not folder.is_dir():
            raise ValueError(f"cannot write {target}: the folder {folder} does not exist")
        if not os.access(target if target.exists() else folder, os.W_OK):
            raise ValueError(f"cannot write {target}: permission denied")
        for other in (*inputs, *targets[:k]):
            linked = target.exists() and other.exists() and target.samefile(other)
            if linked or os.path.realpath(target) == os.path.realpath(other):
                role = "an input file" if other in inputs else "named twice"
                raise ValueError(f"will not write {target}: it is {role}")


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write every file beside its target, and move them into place only once all are complete."""
    drafts: dict[Path, Path] = {}
    try:
        for target, content in contents.items():
            if target.exists() and not target.is_file():
                target.write_bytes(content)  # a pipe or a device, which must not be replaced
                continue
            final = target.resolve()
            draft = final.with_name(f".kyfan-{os.urandom(6).hex()}.part")
            drafts[draft] = final
            draft.write_bytes(content)
            if final.exists():
                shutil.copymode(final, draft)
        for draft, target in drafts.items():
            draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(target)) from error
    finally:
        for draft in drafts:
            draft.unlink(missing_ok=True)
