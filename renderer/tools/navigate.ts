// The tools that change only what is seen.
import { Contrast, Crosshair, Hand, ZoomIn } from '@lucide/vue';
import { isUptake } from '../../shared/series/display-window';
import { pointedAt } from '../viewports/pointed-at';
import { isDrag, type Tool } from './tool';

/** Dragging this far multiplies the width or the zoom by e, or moves the level by one width. */
const DRAG_PIXELS = 250;

export const windowTool: Tool = {
  label: 'Window and level',
  icon: Contrast,
  key: 'V',
  cursor: 'default',
  begin(start, { viewer, selection, pane }) {
    const { window: before, windowChoice } = viewer;
    // Uptake is read from zero up, so only the top of such a window moves.
    const isFromZero = isUptake(pane.image.value!) && Math.abs(before.center - before.width / 2) < 0.01 * before.width;
    let dragged = false;
    return {
      move(pointer) {
        if (!(dragged ||= isDrag(start, pointer))) return;
        const [right, down] = [0, 1].map((axis) => (pointer.screen[axis]! - start.screen[axis]!) / DRAG_PIXELS);
        const width = before.width * Math.exp(isFromZero ? right! + down! : right!);
        viewer.windowChoice = {
          ...before,
          label: '',
          corrected: false,
          width,
          center: isFromZero ? width / 2 : before.center + down! * before.width,
        };
      },
      finish() {
        if (dragged) return;
        selection.markupId = undefined;
        const point = pointedAt(pane, start.point);
        if (point) viewer.reveal(point);
      },
      cancel: () => (viewer.windowChoice = windowChoice),
    };
  },
};

export const crosshairTool: Tool = {
  label: 'Move the crosshair',
  icon: Crosshair,
  key: 'C',
  cursor: 'crosshair',
  begin(start, { viewer, pane }) {
    const move = (pointer = start) => {
      const point = pointedAt(pane, pointer.point);
      if (point) viewer.reveal(point);
    };
    viewer.showsCrosshairs = true;
    move();
    return { move };
  },
};

export const panTool: Tool = {
  label: 'Pan',
  icon: Hand,
  key: 'P',
  cursor: 'grab',
  begin({ screen }, { camera }) {
    const held = camera.toPlane(screen);
    return { move: (pointer) => camera.pin(held, pointer.screen) };
  },
};

export const zoomTool: Tool = {
  label: 'Zoom',
  icon: ZoomIn,
  key: 'Z',
  cursor: 'zoom-in',
  begin({ screen }, { camera }) {
    let lastY = screen[1];
    return {
      move({ screen: [, y] }) {
        camera.zoomAt(screen, Math.exp((2 * (lastY - y)) / DRAG_PIXELS));
        lastY = y;
      },
    };
  },
};
