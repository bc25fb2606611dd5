<script setup lang="ts">
// Below the images: the lesions over dates, the chart, the response, and the ways to hand them over.
import { Columns2, X } from '@lucide/vue';
import { computed } from 'vue';
import { chartOf } from '../../../shared/follow-up/chart';
import { BASELINE, CRITERIA, type Criteria, isBaselineType, PSA } from '../../../shared/follow-up/fields';
import { dayOf } from '../../../shared/follow-up/history';
import { glandText, lesionTable, prostateTable } from '../../../shared/follow-up/tables';
import { isSlide } from '../../../shared/slide/slide';
import { countOf } from '../../../shared/words';
import { dateText } from '../../app/format';
import { useComparing } from '../../stores/comparing';
import { useFindings } from '../../stores/findings';
import { useFollowUp } from '../../stores/follow-up';
import { useSelection } from '../../stores/selection';
import { useViewer } from '../../stores/viewer';
import CautionList from '../CautionList.vue';
import IconButton from '../IconButton.vue';
import AmountField from './AmountField.vue';
import ChoiceField from './ChoiceField.vue';
import LesionTable from './LesionTable.vue';
import PatientChoice from './PatientChoice.vue';
import RanoCard from './RanoCard.vue';
import RecistCard from './RecistCard.vue';
import TrendChart from './TrendChart.vue';

const CRITERIA_NAMES: Record<Criteria, string> = {
  recist: 'RECIST 1.1',
  rano: 'RANO (brain)',
  'pi-rads': 'PI-RADS 2.1',
};
const CHART = { width: 262, height: 168 };

const [followUp, comparing, findings, viewer] = [useFollowUp(), useComparing(), useFindings(), useViewer()];
const table = computed(() => lesionTable(followUp.course));
const column = computed(
  () => followUp.current && table.value.stubs + followUp.course.timePoints.indexOf(followUp.current),
);
const chart = computed(() => chartOf(followUp.course, CHART.width, CHART.height));
const selection = useSelection();
const chosenUid = computed(() => selection.finding?.trackingUid);
const isBaseline = computed(() => isBaselineType(findings.summary?.timePoint?.type));
/** Until something says otherwise, a prostate MR is read by PI-RADS. */
const criteria = computed(() => {
  const isOpen =
    !CRITERIA.read(findings.summary?.evaluations ?? []) && !followUp.course.lesions.some(({ role }) => role);
  return isOpen && followUp.isProstateMr ? 'pi-rads' : followUp.course.criteria;
});
const showsDates = computed(() => followUp.course.criteria !== 'pi-rads' || followUp.course.timePoints.length > 1);

/** Those of the current study first. */
const cautions = computed(() => {
  const { course, current } = followUp;
  const elsewhere = course.timePoints.flatMap((point) =>
    point === current ? [] : point.breaches.map(({ text }) => `${dayOf(point.study)}: ${text}`),
  );
  const own = [...(current?.breaches.map(({ text }) => text) ?? []), ...(current?.prostate?.warnings ?? [])];
  return [...new Set([...course.warnings, ...own, ...elsewhere])];
});

const hint = computed(() => {
  const { course, current } = followUp;
  if (isSlide(viewer.image)) return 'Findings on a slide are not followed as lesions. PDF, CSV and Copy hold them.';
  if (!current && comparing.toCarry.length > 0) return 'This study has not been read. Carry the lesions over to start.';
  if (criteria.value === 'pi-rads')
    return current?.prostate ? '' : 'Outline the gland or a lesion, and describe it on the right.';
  if (!course.lesions.some(({ role }) => role)) {
    return 'Measure a lesion, and give it a role in its details on the right: target or non-target.';
  }
  return current?.recist && !current.recist.proposal
    ? 'This is the baseline. Open a later study to compare it with.'
    : '';
});

function toggleBaseline(): void {
  void findings.edit('describeStudy', { timePoint: isBaseline.value ? null : { label: 'Baseline', type: BASELINE } });
}
</script>

<template>
  <section
    class="panel drawer"
    :class="{ low: !comparing.prior && followUp.course.timePoints.length < 2 }"
    aria-label="Follow-up"
    :aria-busy="followUp.isStale"
  >
    <header class="row">
      <h2 class="heading">Follow-up</h2>
      <ChoiceField
        class="criteria"
        label="Criteria"
        :options="CRITERIA_NAMES"
        :value="criteria"
        @choose="followUp.describe(CRITERIA.edit($event))"
      />
      <button
        v-if="comparing.prior && !followUp.awaitsPatientChoice"
        class="button"
        :class="{ primary: comparing.toCarry.length > 0 }"
        @click="comparing.compareWithPrior"
      >
        <Columns2 :size="15" />Compare with {{ dateText(comparing.prior.date) }}
        <template v-if="comparing.toCarry.length > 0"
          >and carry {{ countOf(comparing.toCarry.length, 'lesion') }} over</template
        >
      </button>
      <label v-if="comparing.prior || isBaseline" class="row quiet" title="Start a new course with this study">
        <input type="checkbox" :checked="isBaseline" @change="toggleBaseline" />New baseline
      </label>
      <span class="grows" />
      <button class="button" @click="followUp.write('pdf')">PDF…</button>
      <button class="button" @click="followUp.write('csv')">CSV…</button>
      <button class="button" @click="followUp.copy">Copy</button>
      <IconButton small :icon="X" label="Close the follow-up" @click="followUp.isOpen = false" />
    </header>
    <PatientChoice v-if="followUp.people.length > 0" />
    <div v-if="!followUp.awaitsPatientChoice" class="parts">
      <div class="tables">
        <LesionTable
          v-if="followUp.current?.prostate"
          :table="prostateTable(followUp.current.prostate)"
          :chosen-uid
          @lesion="comparing.findLesion"
        />
        <LesionTable
          v-if="showsDates && table.rows.length > 0"
          :table
          :chosen-uid
          :current="column"
          dates
          @lesion="comparing.findLesion"
          @date="comparing.showBeside(followUp.course.timePoints[$event]!.study.studyUid)"
        />
      </div>
      <TrendChart v-if="chart" class="chart" :chart v-bind="CHART" />
      <div :key="followUp.studyUid" class="verdict">
        <RecistCard
          v-if="followUp.current?.recist?.proposal"
          :assessment="followUp.current.recist"
          :proposal="followUp.current.recist.proposal"
        />
        <RanoCard v-if="followUp.current?.recorded" :recorded="followUp.current.recorded" />
        <template v-if="followUp.current?.prostate">
          <label class="row">
            <span class="quiet">PSA, ng/mL</span>
            <AmountField
              label="PSA, ng/mL"
              :value="followUp.current.prostate.psaNgPerMl"
              @commit="followUp.describe(PSA.edit($event))"
            />
          </label>
          <p>{{ glandText(followUp.current.prostate) }}</p>
          <p v-if="!followUp.current.prostate.glandMl" class="quiet">
            For the density, outline the gland or measure its three diameters as one finding, and tick Whole gland.
          </p>
        </template>
        <p v-if="hint" class="quiet">{{ hint }}</p>
        <CautionList :warnings="cautions" />
      </div>
    </div>
  </section>
</template>

<style scoped>
.drawer {
  flex: none;
  height: clamp(200px, 36vh, 380px);
  container-type: inline-size;
}
.drawer.low {
  height: clamp(200px, 26vh, 300px);
}
header {
  padding: 5px 6px 5px 12px;
  border-bottom: 1px solid var(--line);
  white-space: nowrap;
}
header .button,
.criteria {
  width: auto;
  height: 26px;
}
label {
  gap: 5px;
  white-space: nowrap;
}
.parts {
  display: flex;
  flex: 1;
  gap: 12px;
  min-height: 0;
  padding-left: 6px;
}
.tables {
  flex: 1;
  overflow: auto;
}
.chart {
  flex: none;
  padding-top: 4px;
  overflow: hidden;
}
.verdict {
  display: grid;
  flex: none;
  align-content: start;
  gap: 8px;
  width: clamp(260px, 24%, 400px);
  padding: 8px 10px 8px 12px;
  overflow-y: auto;
  border-left: 1px solid var(--line);
}
@container (max-width: 860px) {
  header h2 {
    display: none;
  }
  .parts {
    overflow-x: auto;
  }
  .tables {
    min-width: 400px;
  }
  .chart {
    order: 1;
  }
}
</style>
