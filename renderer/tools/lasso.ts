import { Lasso } from '@lucide/vue';
import { outOfSlab } from './out-of-slab';
import { isDrag, modeOf, type Tool } from './tool';

/** A drag draws freehand; clicks set the corners of a polygon. */
export const lassoTool: Tool = {
  label: 'Lasso and polygon',
  icon: Lasso,
  key: 'A',
  cursor: 'crosshair',
  edits: { hint: 'Drag around an area, or click its corners and then the first again.', options: ['mode'] },
  begin(start, context) {
    const { plane, findings, workbench } = context;
    const { id, findingId, release } = findings.target();
    const fixed = [start];
    let [last, isPolygon] = [start, false];
    function cancel() {
      workbench.sketch = undefined;
      release?.();
    }
    const isNearStart = () => Math.hypot(last.screen[0] - start.screen[0], last.screen[1] - start.screen[1]) < 8;
    return {
      move(pointer) {
        last = pointer;
        if (!isPolygon && (fixed.length > 1 || isDrag(start, pointer))) fixed.push(pointer);
        workbench.sketch = { plane: plane.name, points: [...fixed, last].map(({ point }) => point), isClosed: true };
      },
      goesOn() {
        if (!isPolygon) return (isPolygon = fixed.length === 1);
        // A second click in one place closes it too.
        if (fixed.length > 2 && (isNearStart() || !isDrag(fixed.at(-1)!, last))) return false;
        fixed.push(last);
        return true;
      },
      async finish() {
        if (fixed.length < 3) return cancel();
        const [points, drawn] = [fixed.map(({ point }) => point), workbench.sketch];
        const parameters = {
          id,
          findingId,
          orNew: true,
          points: points.map(outOfSlab(context, { shape: 'polygon', points })),
          normal: plane.normal,
          mode: modeOf(workbench.mode, start),
          limits: workbench.limits,
        };
        await findings
          .edit('fillPolygon', parameters)
          .finally(() => (workbench.sketch === drawn ? cancel() : release?.()));
      },
      cancel,
    };
  },
};
