namespace NativeSdp;

/// <summary>
/// Projection onto a product of cones. The workers share the blocks among them, except that a block which is most of
/// the work is done afterwards by all of them together.
/// </summary>
internal sealed class ConeProduct : IParallelJob
{
    private const double LeastWorkToShare = 2e5;
    private const int Everyone = -1;
    private readonly BlockLayout _layout;
    private readonly Workers _workers;
    private readonly SpectralThreshold?[] _engines;
    private readonly int[] _owners, _ranks;
    private readonly double _accuracyShare;
    private readonly bool _worthSharing;
    private double _accuracy;
    private volatile bool _failed;

    public ConeProduct(BlockLayout layout, Workers workers)
    {
        int count = layout.Blocks.Length, engines = 0;
        (_layout, _workers) = (layout, workers);
        (_engines, _owners, _ranks) = (new SpectralThreshold?[count], new int[count], new int[count]);
        for (int block = 0; block < count; block++)
        {
            if (NeedsEngine(layout.Blocks[block]))
            {
                _engines[block] = new(layout.Blocks[block].Size, workers);
                engines++;
            }
        }

        _accuracyShare = 1 / Math.Sqrt(Math.Max(engines, 1));
        _worthSharing = AssignOwners() >= LeastWorkToShare;
    }

    /// <summary>
    /// The ranks of the matrix blocks of the last projection, added up; null when there is no such block.
    /// </summary>
    public int? Rank
    {
        get
        {
            int? rank = null;
            for (int block = 0; block < _ranks.Length; block++)
            {
                rank = _layout.Blocks[block].Kind == ConeKind.Psd ? (rank ?? 0) + _ranks[block] : rank;
            }

            return rank;
        }
    }

    public static long Bytes(ReadOnlySpan<Cone> blocks)
    {
        const int Bookkeeping = 64, EngineObjects = 8192;
        long bytes = 0;
        foreach (Cone block in blocks)
        {
            bytes += Bookkeeping + (NeedsEngine(block) ? EngineObjects + SpectralThreshold.Bytes(block.Size) : 0);
        }

        return bytes;
    }

    /// <summary>Forgets earlier projections.</summary>
    public void Reset()
    {
        foreach (SpectralThreshold? engine in _engines)
        {
            engine?.Reset();
        }
    }

    /// <summary>Projects to within about the accuracy, or exactly for 0. False when a decomposition failed.</summary>
    public bool TryProject(Span<double> point, Span<double> result, double accuracy)
    {
        (_accuracy, _failed) = (accuracy * _accuracyShare, false);
        _workers.Run(this, new(point, point.Length, 1), new(result, result.Length, 1), split: _worthSharing);
        for (int block = 0; block < _owners.Length; block++)
        {
            if (_owners[block] == Everyone)
            {
                Project(block, point, result);
            }
        }

        return !_failed;
    }

    void IParallelJob.Execute(Share share, MatrixView input, MatrixView output)
    {
        for (int block = 0; block < _owners.Length; block++)
        {
            if (_owners[block] != Everyone && (share.Count == 1 || _owners[block] == share.Index))
            {
                Project(block, input.Data, output.Data);
            }
        }
    }

    private static bool NeedsEngine(Cone block) => block is { Kind: ConeKind.Psd, Size: > JacobiThreshold.MaxOrder };

    private static double Work(Cone block) =>
        block.Kind == ConeKind.Psd ? (double)block.Size * block.Size * (block.Size + 100) : block.Size;

    /// <summary>Gives each block to the least loaded worker, the largest first. Returns the work so shared.</summary>
    private double AssignOwners()
    {
        if (_workers.Count == 1)
        {
            return 0;
        }

        double[] work = Array.ConvertAll(_layout.Blocks.ToArray(), Work), loads = new double[_workers.Count];
        double total = work.Sum();
        foreach (int block in Enumerable.Range(0, work.Length).OrderByDescending(block => work[block]))
        {
            _owners[block] = work[block] > 0.8 * total ? Everyone : Array.IndexOf(loads, loads.Min());
            if (_owners[block] != Everyone)
            {
                loads[_owners[block]] += work[block];
            }
        }

        return loads.Sum();
    }

    private void Project(int block, ReadOnlySpan<double> points, Span<double> results)
    {
        ReadOnlySpan<double> point = points[_layout.RangeOf(block)];
        Span<double> result = results[_layout.RangeOf(block)];
        if (_layout.Blocks[block].Kind != ConeKind.Psd)
        {
            VectorCones.Project(_layout.Blocks[block].Kind, point, result);
            return;
        }

        _ranks[block] = _engines[block] is { } engine
            ? ProjectMatrix(engine, point, result)
            : ProjectTinyMatrix(_layout.Blocks[block].Size, point, result);
    }

    private int ProjectMatrix(SpectralThreshold engine, ReadOnlySpan<double> point, Span<double> result)
    {
        PackedTriangle.Unpack(point, engine.Matrix);
        if (!engine.TryApply(0, _accuracy))
        {
            _failed = true;
        }

        PackedTriangle.Pack(engine.Matrix, result);
        return engine.Rank;
    }

    private static int ProjectTinyMatrix(int order, ReadOnlySpan<double> point, Span<double> result)
    {
        var matrix =
            new MatrixView(stackalloc double[JacobiThreshold.MaxOrder * JacobiThreshold.MaxOrder], order, order);
        PackedTriangle.Unpack(point, matrix);
        int rank = JacobiThreshold.Apply(matrix);
        PackedTriangle.Pack(matrix, result);
        return rank;
    }
}
