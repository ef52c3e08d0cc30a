import { Input, Tab, Tabs } from 'kingpost/ui'

export function TabsDemo() {
  return (
    <Tabs label="Project">
      <Tab name="general" label="General">
        <Input label="Project name" value="Website" />
      </Tab>
      <Tab name="access" label="Access">
        <Input label="Allowed domain" value="example.com" />
      </Tab>
      <Tab name="billing" label="Billing" disabled />
    </Tabs>
  )
}
