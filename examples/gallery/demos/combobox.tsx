import { call } from 'kingpost/html'
import { Combobox, ComboboxOption } from 'kingpost/ui'

export function ComboboxDemo() {
  return (
    <Combobox
      name="zone"
      label="Time zone"
      placeholder="Type a city"
      search={call(findZones)}
    />
  )
}

export function findZones(text: string) {
  return Intl.supportedValuesOf('timeZone')
    .map((zone) => ({ zone, label: zone.replaceAll('_', ' ') }))
    .filter(({ label }) =>
      label.toLowerCase().includes(text.toLowerCase()),
    )
    .slice(0, 20)
    .map(({ zone, label }) => (
      <ComboboxOption value={zone}>{label}</ComboboxOption>
    ))
}
