#!/usr/bin/env node
import { importCompiled } from "../loaders/compiled.js";

await importCompiled("main");
