// Has a gesture in a fused view work on the PET or SPECT, whose colours the reader is aiming at.
import { middleOf } from '../../shared/measure/markup';
import { type Gesture, isDrag, type Pointer, type Tool, type ToolContext } from './tool';
import { outOfSlab } from './out-of-slab';

/** The gesture is only sketched at first, since the other series becomes the active one and that would end it. */
export function beginOnUptake(tool: Tool, start: Pointer, context: ToolContext): Gesture {
  const { pane, plane, viewer, workbench } = context;
  const pointers = [start];
  const isStroke = tool.edits?.options.includes('size');
  const cancel = () => void (workbench.sketch = undefined);
  return {
    move(pointer) {
      pointers.splice(isStroke ? pointers.length : 1, 1, pointer);
      workbench.sketch = { plane: plane.name, points: pointers.map(({ point }) => point), isClosed: false };
    },
    goesOn: () => tool.needsDrag === true && !isDrag(start, pointers.at(-1)!),
    async finish() {
      cancel();
      const { volume } = pane.uptake.value!;
      const own = pane.uptakePlane.value!;
      const middle = isStroke ? start.point : middleOf({ points: pointers.map(({ point }) => point) });
      const place = outOfSlab(context, { shape: 'point', points: [middle] });
      const [first, ...rest] = pointers.map((pointer) => ({ ...pointer, point: place(pointer.point) }));
      if (!(await viewer.workOn(volume.image.id))) return;
      const gesture = tool.begin(first!, { ...context, volume, plane: own, slice: own.sliceAt(first!.point) });
      for (const pointer of rest) gesture?.move(pointer);
      await gesture?.finish?.();
    },
    cancel,
  };
}
