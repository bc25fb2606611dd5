// Has the services look at the save folders now and then, since drives are unplugged and colleagues save.
import { onBeforeUnmount } from 'vue';
import { useConnection } from '../bridge/connection';
import { useViewer } from '../stores/viewer';

const INTERVAL_MS = 4000;

export function watchSaveFolders(): void {
  const { bridge } = useConnection();
  const viewer = useViewer();
  let isLooking = false;

  async function look(): Promise<void> {
    if (isLooking || !viewer.place || document.hidden) return;
    isLooking = true;
    // Nobody asked, so a failure is not reported. A Save looks again, and does report it.
    await bridge.call('lookForSaves', { patientKey: viewer.place.patientKey }).catch(() => undefined);
    isLooking = false;
  }

  const timer = setInterval(look, INTERVAL_MS);
  window.addEventListener('focus', look);
  onBeforeUnmount(() => clearInterval(timer));
}
