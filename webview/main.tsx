import { render } from "preact";
import { App } from "./app";
import { connectToHost } from "./model/host";
import { Inspector } from "./model/inspector";
import "./styles/index.css";

const root = document.getElementById("inspector");
if (root) render(<App inspector={new Inspector(connectToHost(), root.dataset.name ?? "", root.dataset.place)} />, root);
