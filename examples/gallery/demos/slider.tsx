import { Slider } from 'kingpost/ui'

export function SliderDemo() {
  return (
    <Slider
      name="quality"
      label="Picture quality"
      value={70}
      step={5}
    />
  )
}
