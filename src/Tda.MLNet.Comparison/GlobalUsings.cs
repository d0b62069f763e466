global using Tda.Core.Data;
global using Tda.Core.Diagnostics;
global using Tda.Core.Evaluation;
global using Tda.Core.Numerics;
global using Tda.Core.Panels;
global using Tda.Core.Statistics;
