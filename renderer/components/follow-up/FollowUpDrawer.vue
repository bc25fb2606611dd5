<script setup lang="ts">
// Below the images: the lesions over dates, the chart, the response, and the ways to hand them over.
import { Columns2, X } from '@lucide/vue';
import { computed } from 'vue';
import { chartOf } from '../../../shared/follow-up/chart';
import { CRITERIA, CRITERION, CRITERION_IDS, type CriterionId } from '../../../shared/follow-up/criteria';
import { BASELINE, isBaselineType } from '../../../shared/follow-up/fields';
import { dayOf, type TimePoint } from '../../../shared/follow-up/history';
import { lesionTable } from '../../../shared/follow-up/tables';
import { countOf } from '../../../shared/words';
import { dateText } from '../../app/format';
import { useComparing } from '../../stores/comparing';
import { useFindings } from '../../stores/findings';
import { useFollowUp } from '../../stores/follow-up';
import { useSelection } from '../../stores/selection';
import { useViewer } from '../../stores/viewer';
import IconButton from '../IconButton.vue';
import WarningList from '../WarningList.vue';
import ChoiceField from './ChoiceField.vue';
import CriterionInputs from './CriterionInputs.vue';
import LesionTable from './LesionTable.vue';
import PatientChoice from './PatientChoice.vue';
import ProposedResponse from './ProposedResponse.vue';
import TrendChart from './TrendChart.vue';

const CRITERIA_NAMES = Object.fromEntries(CRITERION_IDS.map((id) => [id, CRITERIA[id].name]));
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
const hasRoles = computed(() => followUp.course.lesions.some(({ role }) => role));
/** Until something says otherwise, the one that suits the images. */
const criteria = computed(() => {
  const isOpen = !CRITERION.read(findings.summary?.evaluations ?? []) && !hasRoles.value;
  return (isOpen && followUp.suitedCriterion) || followUp.course.criteria;
});
const assessment = computed(() => followUp.current?.assessment);
const verdict = computed(() => assessment.value?.verdict);
const showsDates = computed(() => !assessment.value?.table || followUp.course.timePoints.length > 1);

/** Those of the current study first. */
const warnings = computed(() => {
  const { course, current } = followUp;
  const breachesOf = ({ assessment }: TimePoint) => assessment?.breaches?.map(({ text }) => text) ?? [];
  const elsewhere = course.timePoints.flatMap((point) =>
    point === current ? [] : breachesOf(point).map((text) => `${dayOf(point.study)}: ${text}`),
  );
  const own = current ? [...breachesOf(current), ...(current.assessment?.warnings ?? [])] : [];
  return [...course.warnings, ...own, ...elsewhere];
});

const hint = computed(() => {
  const { current } = followUp;
  if (!viewer.kind.hasLesions) return 'Findings on a slide are not followed as lesions. PDF, CSV and Copy hold them.';
  if (!current && comparing.toCarry.length > 0) return 'This study has not been read. Carry the lesions over to start.';
  const { lesionForm, firstStep } = CRITERIA[criteria.value];
  const isStarted = lesionForm === 'role' ? hasRoles.value : assessment.value?.table;
  return isStarted ? assessment.value?.hint : firstStep;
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
        @choose="followUp.describe(CRITERION.edit($event as CriterionId))"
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
        <LesionTable v-if="assessment?.table" :table="assessment.table" :chosen-uid @lesion="comparing.findLesion" />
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
        <template v-if="assessment">
          <ProposedResponse
            v-if="verdict?.proposal"
            :verdict
            :proposal="verdict.proposal"
            :responses="CRITERIA[followUp.course.criteria].responses"
          />
          <CriterionInputs
            :criterion="CRITERIA[followUp.course.criteria]"
            :evaluations="followUp.current!.study.evaluations"
            :recorded="verdict?.proposal ? undefined : verdict"
          />
          <p v-for="note in assessment.notes" :key="note">{{ note }}</p>
        </template>
        <p v-if="hint" class="quiet">{{ hint }}</p>
        <WarningList :warnings="warnings" />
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
