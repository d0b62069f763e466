global using Tda.Core.Checks;
global using Tda.Core.Data;
global using Tda.Core.Distributions;
global using Tda.Core.Numerics;
global using Tda.Core.Preparation;
global using Tda.Core.Scoring;
