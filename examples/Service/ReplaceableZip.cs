using Microsoft.Extensions.ML;
using Microsoft.Extensions.Primitives;
using Microsoft.ML;

namespace Service;

/// <summary>
/// Gives the pool the model in a zip, and a new one when the file changes. A zip that cannot be served is logged, and the last good one stays.
/// The pool's own FromFile misses a zip that is moved into place, and reloads no more once it has met a half-written one.
/// </summary>
internal sealed partial class ReplaceableZip : ModelLoader, IDisposable
{
    private readonly MLContext _ml = new();
    private readonly PeriodicTimer _timer = new(TimeSpan.FromMilliseconds(250));
    private readonly ReaderWriterLockSlim _swap = new();
    private readonly ILogger _logger;
    private readonly FileInfo _file;
    private (DateTime Written, long Length) _seen;
    private volatile ITransformer _model;
    private ModelReloadToken _token = new();

    public ReplaceableZip(string path, ILogger<ReplaceableZip> logger)
    {
        (_file, _logger) = (new(path), logger);
        _seen = Stamp();
        _model = Load();
        _ = WatchAsync();
    }

    public override ITransformer GetModel() => _model;

    public override IChangeToken GetReloadToken() => Volatile.Read(ref _token);

    /// <summary>
    /// Keeps the model from being swapped during a prediction. Microsoft.Extensions.ML 1.5 would put an engine that is in use
    /// then back into the new model's pool, where it would go on giving the old scores.
    /// </summary>
    public T Hold<T>(Func<T> predict)
    {
        _swap.EnterReadLock();
        try
        {
            return predict();
        }
        finally
        {
            _swap.ExitReadLock();
        }
    }

    public void Dispose() => _timer.Dispose();

    private async Task WatchAsync()
    {
        while (await _timer.WaitForNextTickAsync())
        {
            if (Stamp() is var stamp && stamp == _seen)
            {
                continue;
            }

            _seen = stamp;
            try
            {
                Swap(Load());
                LogReplaced(_logger, _file.FullName);
            }
            catch (Exception failure)
            {
                LogKept(_logger, _file.FullName, failure.GetBaseException().Message);
            }
        }
    }

    private void Swap(ITransformer model)
    {
        _swap.EnterWriteLock();
        try
        {
            _model = model;
            Interlocked.Exchange(ref _token, new()).OnReload();
        }
        finally
        {
            _swap.ExitWriteLock();
        }
    }

    private (DateTime, long) Stamp()
    {
        _file.Refresh();
        return _file.Exists ? (_file.LastWriteTimeUtc, _file.Length) : default;
    }

    private ITransformer Load()
    {
        // Copied at once and closed. On Windows a move onto an open file fails, whatever it is shared for.
        using var file = _file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        using var stream = new MemoryStream();
        file.CopyTo(stream);

        // This verifies the zip's checksums, which Model.Load does not.
        _ml.Model.LoadTdaModel(stream);
        var model = _ml.Model.AppendTdaPatientChecks(_ml.Model.AppendTdaRowFacts(_ml.Model.Load(stream, out _)));

        // A model of other markers fails here, before any request meets it.
        using var engine = _ml.Model.CreatePredictionEngine<Patient, Prediction>(model, new PredictionEngineOptions { OwnsTransformer = false });
        return model;
    }

    [LoggerMessage(LogLevel.Information, "Serving the new model in {Path}.")]
    private static partial void LogReplaced(ILogger logger, string path);

    [LoggerMessage(LogLevel.Error, "Keeping the last model, since {Path} cannot be served: {Reason}")]
    private static partial void LogKept(ILogger logger, string path, string reason);
}
