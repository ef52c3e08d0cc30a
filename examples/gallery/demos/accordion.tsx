import { Accordion, AccordionItem } from 'kingpost/ui'

export function AccordionDemo() {
  return (
    <Accordion>
      <AccordionItem title="Does it need a script?" open>
        No. Each item is a details element.
      </AccordionItem>
      <AccordionItem title="Can several be open?">
        Yes, with the prop multiple.
      </AccordionItem>
      <AccordionItem title="Does it survive an update?">
        What is open stays open.
      </AccordionItem>
    </Accordion>
  )
}
