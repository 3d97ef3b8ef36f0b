// Proper controls over a field's text box. The box stays, and holds the value that is sent.

/** @import { TextBox } from "./text-box.js" */
/** @import { Variable } from "./variables.js" */
import { addSwatch } from "./colour.js";
import { hoursControl } from "./hours.js";
import { countries, currencies, timeZones } from "./options.js";
import { pickerControl } from "./picker.js";
import { addInsertMenu } from "./variables.js";

/**
 * Returns what now takes the focus for the field.
 * @param {TextBox} box inside its `.field`
 * @param {string | undefined} control
 * @param {Variable[]} [variables]
 * @returns {HTMLElement}
 */
export function enhanceField(box, control, variables = []) {
  if (variables.length > 0) addInsertMenu(box, variables);
  switch (control) {
    case "hours":
      return hoursControl(box);
    case "time-zone":
      return pickerControl(box, timeZones());
    case "country":
      return pickerControl(box, countries());
    case "currency":
      return pickerControl(box, currencies());
    case "colour":
      addSwatch(box);
      break;
    case "time":
      // A time input would drop any other text.
      if (box instanceof HTMLInputElement && /^(([01]\d|2[0-3]):[0-5]\d)?$/.test(box.value)) box.type = "time";
  }
  return box;
}
