import { expect, test } from 'vitest';
import { readNativeFrame } from '../../../shared/dicom/pixels/native';
import { readInstanceHeader } from '../../../shared/formats/instance-header';
import { add } from '../../../shared/geometry/vector';
import { sampleFiles } from '../../../shared/samples/studies';
import { FOLLOWED_LESIONS, VISITS } from '../../../shared/samples/truth';
import { groupSeries } from '../../../shared/series/series';
import { voxelHolding } from '../../support/arbitrary';
import { openBytes } from '../../support/hand-encoded';

test('the targets of the follow-up sample sum to 100, 60 and 73 mm in its pixels', () => {
  const files = [...sampleFiles('follow-up-ct')].map(({ name, bytes }) => {
    const file = openBytes(bytes);
    return { ...readInstanceHeader(file), name, file };
  });
  const series = groupSeries(files).sort((a, b) => a.study.date.localeCompare(b.study.date));
  expect(new Set(series.map(({ stacks }) => stacks[0][0].image.frameOfReferenceUid)).size).toBe(3);

  const sums = series.map(({ stacks: [[{ image, locations }]] }, visit) => {
    const widths = FOLLOWED_LESIONS.filter(({ role }) => role === 'target').map(({ centre, isNode }) => {
      const { frameIndex, row, column } = voxelHolding(image.stack, add(centre, VISITS[visit].tableShiftMm));
      const { instance } = locations[frameIndex];
      const stored = readNativeFrame(instance.file.body, instance.image.layout, 0);
      // Positive outside: past halfway to the fat around the node, or to the liver.
      const beyond = (step) => {
        const value = stored[row * image.stack.columns + column + step] - 1024;
        return isNode ? -25 - value : value - 80;
      };
      const reach = (way) => {
        let n = 0;
        while (beyond(way * (n + 1)) < 0) n++;
        return n + beyond(way * n) / (beyond(way * n) - beyond(way * (n + 1)));
      };
      return (reach(1) + reach(-1)) * image.stack.columnSpacingMm;
    });
    return widths.reduce((sum, width) => sum + width);
  });
  [100, 60, 73].forEach((sumMm, visit) => expect(Math.abs(sums[visit] - sumMm)).toBeLessThan(1));
});
