import { call, toast } from 'kingpost/html'
import { Switch } from 'kingpost/ui'

export function SwitchDemo() {
  return (
    <Switch
      name="isOn"
      label="Alerts"
      hint="Calls the server at once."
      checked
      {...call(setAlerts)}
    />
  )
}

export function setAlerts(isOn: boolean) {
  return toast(isOn ? 'Alerts are on.' : 'Alerts are off.')
}
