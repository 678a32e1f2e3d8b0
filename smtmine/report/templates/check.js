// The section in which a random sample is marked.
if (byId("check")) {
  const pairs = (await unpack("drawn")).map((pair) => ({ ...pair, key: markKey([pair.src_text, pair.tgt_text]) }));
  const list = byId("to-mark");
  const listed = () => pairs.slice(0, list.children.length);
  const percent = (share) => (100 * share).toFixed(1);

  function extendList(length) {
    for (const pair of pairs.slice(list.children.length, length)) {
      const buttons = ["close", "loose", "wrong"].map((mark) => {
        const onclick = () => {
          markStore.set(pair.key, markStore.get(pair.key) === mark ? null : mark);
          show();
        };
        return element("button", { type: "button", value: mark, onclick }, mark);
      });
      const choice = element("div", { className: "choice" }, ...buttons, element("small", {}, "marked right; is it close or loose?"));
      list.append(element("li", {}, passage(0, pair.src_text), passage(1, pair.tgt_text), choice));
    }
    byId("more-marks").hidden = list.children.length === pairs.length;
  }

  // The target as a share, whether it is written 0.95, 95 or 95%. It is NaN if it is none of these.
  function target() {
    const [, digits, sign] = byId("target").value.replace(",", ".").match(/^\s*([\d.]+)\s*(%?)\s*$/) ?? [];
    const share = sign || digits > 1 ? digits / 100 : Number(digits);
    return share > 0 && share <= 1 ? share : NaN;
  }

  function advice(cuts) {
    if (Number.isNaN(target())) return ["Give a target such as 0.95 or 95%."];
    const named = `the target of ${Number((100 * target()).toFixed(4))}%`;
    const [met, safe] = ["share", "low"].map((name) => cuts.find((cut) => cut[name] >= target() - 1e-9));
    if (!met) return [`No cut meets ${named}.`];
    return [
      `A confidence of ${met.cut} or more meets ${named}, with ${counted(met.pairs, "pair")}. `,
      safe ? `The whole interval meets it from ${safe.cut}. ` : "No cut has its whole interval above the target; more marks narrow them. ",
      "To get those pairs, run this in the run's folder: ",
      element("code", {}, `smtmine export . --min-confidence ${met.cut} -o checked`),
    ];
  }

  function fillTable(body, cuts) {
    body.closest("div").hidden = !cuts.length;
    body.replaceChildren(...cuts.map(({ cut, pairs, marked, expected, share, low, high }) => {
      const shares = [expected, share].filter((each) => each !== undefined).map(percent);
      const cells = [cut, count(pairs), marked, ...shares, `${percent(low)} to ${percent(high)}`];
      return element("tr", {}, ...cells.map((cell) => element("td", { className: "n" }, cell)));
    }));
  }

  function show() {
    for (const pair of pairs) pair.mark = markStore.get(pair.key);
    extendList(Math.max(data.sampleSize, pairs.findLastIndex((pair) => pair.mark) + 1));
    listed().forEach(({ mark }, k) => {
      list.children[k].dataset.mark = mark ?? "";
      for (const button of list.children[k].querySelectorAll("button")) button.setAttribute("aria-pressed", button.value === mark);
    });
    const bands = bandsOf(pairs);
    const ready = bands.every((band) => band.marked.length);
    const cuts = ready ? confidenceCuts(bands) : [];
    byId("advice").replaceChildren(...(ready ? advice(cuts) : [`Figures appear once you have marked the first ${counted(bands.length, "pair")}.`]));
    fillTable(byId("cuts"), cuts);
    fillTable(byId("closeness-cuts"), ready ? closenessCuts(bands) : []);
    byId("marked").value = `${count(sum(bands, (band) => band.marked.length))} marked`;
    byId("unsaved").hidden = !markStore.unsaved.size;
  }

  function save() {
    const file = new Blob([marksFile(listed())], { type: "text/tab-separated-values" });
    element("a", { href: URL.createObjectURL(file), download: "marks.tsv" }).click();
  }

  // A loaded file adds marks and changes them, but takes none away.
  async function load(file) {
    try {
      const marks = readMarks(new Uint8Array(await file.arrayBuffer()));
      for (const [key, mark] of marks) {
        if (mark !== "right" || !["close", "loose"].includes(markStore.get(key))) markStore.set(key, mark);
      }
      const others = marks.filter(([key]) => !pairs.some((pair) => pair.key === key)).length;
      const rest = others ? ` Of these, ${count(others)} belong to pairs outside this sample, and do not count.` : "";
      byId("loaded").value = `Loaded ${counted(marks.length, "mark")} from ${file.name}.${rest}`;
    } catch (error) {
      byId("loaded").value = `Nothing was loaded from ${file.name}: ${error.message}.`;
    }
    byId("file").value = "";
    show();
  }

  // The page of 0.2.0 stored one string, with a y, an n or a ? for each pair of the same sample.
  [...(markStore.get(data.formerKey) ?? "")].forEach((letter, k) => {
    if (pairs[k] && !markStore.get(pairs[k].key)) markStore.set(pairs[k].key, data.marks[letter]);
  });
  if (markStore.get(data.formerKey)) markStore.set(data.formerKey, null);

  byId("target").addEventListener("input", show);
  byId("save").addEventListener("click", save);
  byId("load").addEventListener("click", () => byId("file").click());
  byId("file").addEventListener("change", (event) => load(event.target.files[0]));
  byId("more-marks").addEventListener("click", () => {
    extendList(list.children.length + data.sampleSize);
    show();
  });
  addEventListener("storage", show); // another tab has changed a mark
  show();
}
