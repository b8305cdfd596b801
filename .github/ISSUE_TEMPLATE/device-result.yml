name: A result from my device
description: Share what the suite says on a real GPU. Every figure that we publish so far is from a software adapter.
title: "Result: "
body:
  - type: markdown
    attributes:
      value: |
        Open `suite.html` on the site, choose **Run the suite**, and keep the tab in view for about a minute. Or run `fastatlas suite --out result.json`.
        A result holds your adapter's and browser's names, and the scene's name and camera. It never holds the model.
  - type: textarea
    id: result
    attributes:
      label: The result
      description: Choose **Copy** and paste it here, or attach the JSON file. A wrong check or an answer of "No" is just as welcome.
    validations:
      required: true
  - type: input
    id: device
    attributes:
      label: The device
      description: Browsers keep most of this to themselves.
      placeholder: The model, its GPU, its system, and whether it ran on a battery
