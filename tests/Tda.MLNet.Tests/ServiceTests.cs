using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using System.Text.RegularExpressions;

namespace Tda.MLNet.Tests;

/// <summary>The ASP.NET example, in its own process on a loopback port.</summary>
public sealed partial class ServiceTests : PluginTest, IDisposable
{
    private const int Clients = 8;

    private readonly string _folder = Directory.CreateTempSubdirectory("tda-").FullName;

    private string Zip => Path.Combine(_folder, "model.zip");

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public async Task No_request_is_lost_while_the_zip_is_replaced()
    {
        TdaModel[] models = [Model(seed: 1), Model(seed: 2), Model(seed: 3)];
        File.WriteAllBytes(Zip, Bytes(models[0]));
        using var service = new ChildProgram("Service", "--model", Zip, "--urls", "http://127.0.0.1:0");
        await service.WaitUntilAsync(() => Address().IsMatch(service.Output));
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new(Address().Match(service.Output).Value),
        };
        using var stop = new CancellationTokenSource();
        var servedBy = new ConcurrentQueue<int>();
        var clients = Enumerable.Range(0, Clients).Select(client => Task.Run(async () =>
        {
            for (var request = client; !stop.IsCancellationRequested; request += Clients)
            {
                servedBy.Enqueue(await AskAsync(request));
                await Task.Delay(1);
            }
        })).ToArray();

        try
        {
            await Until(() => servedBy.Count >= 200);
            File.WriteAllBytes(Zip + ".new", Bytes(models[1]));
            File.Move(Zip + ".new", Zip, overwrite: true);
            await Until(() => servedBy.Count(model => model == 1) >= 200);

            File.WriteAllBytes(Zip, Bytes(models[2])[..500]);
            await Until(() => service.Output.Contains("Keeping the last model", StringComparison.Ordinal));
            Assert.Equal(1, await AskAsync(0));

            File.WriteAllBytes(Zip, Bytes(Model(seed: 3, lastMarker: "CEA")));
            await Until(() => service.Output.Contains("CEA", StringComparison.Ordinal));
            Assert.Equal(1, await AskAsync(0));

            File.WriteAllBytes(Zip, Bytes(models[2]));
            await Until(() => servedBy.Count(model => model == 2) >= 200);
        }
        finally
        {
            await stop.CancelAsync();
            await Task.WhenAll(clients);
        }

        // No engine of an old model is left in the pool.
        Assert.All(await Task.WhenAll(Enumerable.Range(0, 4 * Clients).Select(AskAsync)), model => Assert.Equal(2, model));
        Assert.Equal(HttpStatusCode.BadRequest, (await http.PostAsJsonAsync("/score", new { APF = 3 })).StatusCode);

        using var unmeasured = await http.PostAsJsonAsync("/score", new { });
        Assert.Contains("\"decision\":\"Undecided\"", await unmeasured.Content.ReadAsStringAsync());

        Task Until(Func<bool> condition) =>
            service.WaitUntilAsync(() => condition() || clients.Any(client => client.IsFaulted));

        // Which model answered. Every answer must be exactly one model's score for this very patient.
        async Task<int> AskAsync(int request)
        {
            var patient = Patients[request % Patients.Length];
            using var response = await http.PostAsJsonAsync(
                "/score", new { AFP = patient.A, PIV = patient.B, OPN = (float?)null });
            Assert.True(response.IsSuccessStatusCode, service.Output);
            var score = (await response.Content.ReadFromJsonAsync<Prediction>()).Score;
            return Assert.Single(
                [0, 1, 2], index => (float)models[index].Score([patient.A, patient.B, double.NaN, double.NaN]) == score);
        }
    }

    private static TdaModel Model(int seed, string lastMarker = "DKK")
    {
        var sample = new TdaSampleBuilder(["AFP", "PIV", "OPN", lastMarker]);
        foreach (var (patient, other) in Patient.Draw(120, seed).Zip(Patient.Draw(120, seed + 10)))
        {
            sample.Add(patient.Label, [.. patient.Values(), other.B]);
        }

        return TdaFitter.Fit(sample.Build(), Named);
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:[1-9]\d*")]
    private static partial Regex Address();

    private byte[] Bytes(TdaModel model) => Save(Ml.Model.CreateTdaPipeline(model, out var schema), schema).ToArray();
}
