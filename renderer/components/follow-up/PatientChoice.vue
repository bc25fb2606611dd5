<script setup lang="ts">
// Reports of one ID with different names or dates of birth make no course until the reader says whose they are.
import { useFollowUp } from '../../stores/follow-up';

const followUp = useFollowUp();
</script>

<template>
  <div v-if="followUp.awaitsPatientChoice" class="question" role="alert">
    <p class="cause">The reports name different patients, so no response is worked out.</p>
    <ul>
      <li v-for="(person, at) in followUp.people" :key="person">
        {{ person }}<span v-if="at === 0" class="quiet"> · this study</span>
      </li>
    </ul>
    <div class="row">
      <button class="button" @click="followUp.patientChoice = 'separate'">Follow only this study's patient</button>
      <button class="button" @click="followUp.patientChoice = 'join'">They are one person</button>
    </div>
  </div>
  <div v-else class="row answer">
    <span class="quiet">
      {{
        followUp.patientChoice === 'join'
          ? 'Different patients are taken for one.'
          : "Only this study's patient is followed."
      }}
    </span>
    <button class="button" @click="followUp.patientChoice = undefined">Choose again</button>
  </div>
</template>

<style scoped>
.question {
  display: grid;
  align-content: start;
  gap: 8px;
  padding: 10px 12px;
  overflow-y: auto;
}
.cause {
  color: var(--warning);
}
.answer {
  padding: 3px 12px;
  border-bottom: 1px solid var(--line);
}
.answer .button {
  height: 22px;
}
</style>
