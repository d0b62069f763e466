using Microsoft.Extensions.ML;
using Service;

// dotnet run -c Release --project examples/Service -- --model MODEL.zip --urls http://127.0.0.1:5000
var builder = WebApplication.CreateSlimBuilder(args);
builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);
if (builder.Configuration["model"] is not { } path || !File.Exists(path))
{
    Console.Error.WriteLine("Give --model MODEL.zip: a model of AFP, PIV, OPN and DKK, from 'tda fit' or Model.CreateTdaPipeline.");
    return 2;
}

#region Service
builder.Services.AddSingleton(services => ActivatorUtilities.CreateInstance<ReplaceableZip>(services, path));
builder.Services.AddPredictionEnginePool<Patient, Prediction>();
builder.Services.AddOptions<PredictionEnginePoolOptions<Patient, Prediction>>()
    .Configure<ReplaceableZip>((options, zip) => options.ModelLoader = zip);

var app = builder.Build();
app.MapPost("/score", (Patient patient, PredictionEnginePool<Patient, Prediction> pool, ReplaceableZip zip) =>
    zip.Hold(() => pool.Predict(patient)));
#endregion

// A zip that cannot be served stops the start, not the first request.
app.Services.GetRequiredService<PredictionEnginePool<Patient, Prediction>>();
app.Run();
return 0;
