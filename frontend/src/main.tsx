import { render } from "preact";
import { loadPlotly } from "./charts/plotly";
import { App } from "./shell/App";
import { isPhone } from "./shell/useNarrow";
import "./styles/base.css";
import "./styles/shell.css";
import "./styles/tables.css";
import "./styles/chart.css";
import "./styles/controls.css";
import "./styles/verdict.css";
import "./styles/tune.css";
import "./styles/jobs.css";
import "./styles/compare.css";
import "./styles/choosing.css";
import "./styles/models.css";
import "./styles/forms.css";
import "./styles/meeting.css";
import "./styles/projector.css";
import "./styles/advice.css";
import "./styles/help.css";

// Started now, so that it loads while the first result is being simulated. A phone waits until a chart is in view.
if (!isPhone()) loadPlotly().catch(() => {});
render(<App />, document.getElementById("app") as HTMLElement);
