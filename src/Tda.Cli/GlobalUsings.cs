global using Tda.Core.Data;
global using Tda.Core.Evaluation;
global using Tda.MLNet;
