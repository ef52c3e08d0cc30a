import { RadioGroup } from 'kingpost/ui'

export function RadioGroupDemo() {
  return (
    <RadioGroup
      name="digest"
      label="Send a digest"
      value="week"
      options={[
        { value: 'day', label: 'Every day' },
        { value: 'week', label: 'Every week' },
        { value: 'hour', label: 'Every hour', disabled: true },
      ]}
    />
  )
}
