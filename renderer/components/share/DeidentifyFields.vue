<script setup lang="ts">
import { useSharing } from '../../stores/sharing';

const KEPT = [
  ['shiftDates', 'Keep intervals', 'Dates move by a secret number of days. SUV and follow-up need this.'],
  ['keepCharacteristics', 'Keep sex, age, size and weight', 'SUV needs these.'],
  ['keepScannerValues', "Keep the scanner's numbers", 'Diffusion needs its b-values.'],
  ['keepDescriptions', 'Keep descriptions and typed words', 'Free text can name anyone.'],
] as const;

const { options } = useSharing();
</script>

<template>
  <div class="pair">
    <label class="entry"
      >New name<input v-model="options.patientName" class="field" type="text" maxlength="64" placeholder="Random"
    /></label>
    <label class="entry"
      >New ID<input v-model="options.patientId" class="field" type="text" maxlength="64" placeholder="Random"
    /></label>
  </div>
  <label v-for="[name, label, hint] in KEPT" :key="name" class="row">
    <input v-model="options[name]" type="checkbox" /><span class="label">{{ label }}</span
    ><span class="quiet">{{ hint }}</span>
  </label>
  <p class="quiet">Pictures that may show a name stay behind, unless you include them in the review.</p>
</template>

<style scoped>
.label {
  white-space: nowrap;
}
</style>
