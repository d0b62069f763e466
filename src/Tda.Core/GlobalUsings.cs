// Public types are in Tda.MLNet, so that a user needs one using. Internal ones are in Tda.Core.<folder>.
global using Tda.Core.Checks;
global using Tda.Core.Data;
global using Tda.Core.Diagnostics;
global using Tda.Core.Distributions;
global using Tda.Core.Evaluation;
global using Tda.Core.Fitting;
global using Tda.Core.Inference;
global using Tda.Core.ModelBased;
global using Tda.Core.Models;
global using Tda.Core.Numerics;
global using Tda.Core.Panels;
global using Tda.Core.Planning;
global using Tda.Core.Preparation;
global using Tda.Core.Scoring;
global using Tda.Core.Statistics;
global using Tda.MLNet;
global using Tda.MLNet.Comparison;
