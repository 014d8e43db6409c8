// What each key does in a grid. The keys are Excel's, where the browser leaves them free.

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const FAR = 1e6;
const PAGE = 12;

export const KEYS = [
  ["Arrows, Home, End, Page Up, Page Down", "Move; with Ctrl, to the edge; with Shift, select"],
  ["Tab, Shift-Tab", "Next or previous cell that can be typed in"],
  ["Enter, Shift-Enter", "Take the entry and go down or up"],
  ["Any letter", "Replace the cell. Tab or Enter takes a name that is offered; Backspace declines it"],
  ["F2, double click", "Change the cell"],
  ["Alt-Down", "List the cell's choices"],
  ["Alt-Enter", "A line break within the cell"],
  ["Esc", "Leave the cell as it was"],
  ["Space", "Tick or untick; in a grid of outcomes, change between either, fails and works"],
  ["Insert", "Add a row; in the worksheet, a cause of this hazard"],
  ["Ctrl-Enter", "Open the page of the hazard, IPL or SIF in the cell"],
  ["Delete", "Clear the selected cells"],
  ["Ctrl-Delete", "Delete the selected rows"],
  ["Alt-Shift-Up, Alt-Shift-Down", "Move the row"],
  ["Ctrl-C, Ctrl-X, Ctrl-V", "Copy, cut and paste, to and from Excel too"],
  ["Ctrl-D", "Fill down"],
  ["Ctrl-Z, Ctrl-Y", "Undo, redo"],
  ["Ctrl-S", "Save"],
  ["Alt-Page Down, Alt-Page Up", "Next or previous tab"],
  ["Alt-N, Alt-P", "Next or previous hazard or function"],
  ["Ctrl-F", "Search"],
  ["F6, Shift-F6", "Next or previous part of the page: the way out of a grid, and to its buttons"],
  ["F8", "Go to the next thing to mend or to give"],
];

/** Act on a key. True if the browser should do nothing more with it. */
export function onKey(grid, event) {
  if (event.isComposing) return false;
  return (grid.editor.open ? whileEditing : whileMoving)(grid, event) !== false;
}

function whileEditing(grid, event) {
  const { editor } = grid;
  const arrow = ARROWS[event.key];
  if (event.key === "Escape") return grid.cancel();
  if (event.key === "F2") return void (editor.caretKeys = !editor.caretKeys);
  if (event.key === "Enter" && event.altKey) {
    editor.input.setRangeText("\n", editor.input.selectionStart, editor.input.selectionEnd, "end");
    return editor.update();
  }
  if (["Backspace", "Delete"].includes(event.key) && editor.decline()) return true;
  if (event.key === "Enter" || event.key === "Tab") {
    if (!editor.takeChoice() && event.key === "Enter") return true;
  } else if (arrow?.[0] && editor.step(arrow[0])) return true;
  else if (!arrow || editor.caretKeys) return false;
  grid.commit();
  return whileMoving(grid, event);
}

function whileMoving(grid, event) {
  const { key, shiftKey: shift, altKey: alt } = event;
  const control = event.ctrlKey || event.metaKey;
  const arrow = ARROWS[key];
  if (alt && shift && arrow?.[0]) return grid.moveRow(arrow[0]);
  if (key === "F2" || (alt && key === "ArrowDown")) return grid.edit();
  if (alt) return false;
  if (arrow) return grid.step(...arrow.map((by) => by * (control ? FAR : 1)), shift);
  if (key === "Tab") return grid.tab(shift ? -1 : 1);
  if (key === "Insert" && !control && !shift) return grid.insert();
  if (key === "Enter" && control) return grid.follow();
  if (key === "Enter") return grid.enter(shift ? -1 : 1);
  if (key === "Home" || key === "End") {
    const way = key === "Home" ? -FAR : FAR;
    return grid.step(control ? way : 0, way, shift);
  }
  if (key === "PageUp" || key === "PageDown") return grid.step(key === "PageUp" ? -PAGE : PAGE, 0, shift);
  if (key === "Escape") return grid.cancel();
  if (key === "Delete") return control ? grid.deleteRows() : grid.clear();
  if (key === "Backspace") return grid.edit("");
  if (control && key === "d") return grid.fillDown();
  if (control && key === "a") return grid.selectAll();
  return false;
}
