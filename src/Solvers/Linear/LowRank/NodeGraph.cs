namespace NativeSdp;

/// <summary>
/// The rows of the factor R and the products R_i·R_j that the data reads. A vertex is a node of X or the slack of an
/// inequality. A group is a run of vertices: the spheres come first, and each other vertex is a group of its own.
/// Pair i is vertex i with itself, and the pairs that general rows read come next.
/// </summary>
internal sealed class NodeGraph
{
    private readonly BlockLayout _layout;
    private readonly Dictionary<int, int> _pairAt = [];
    private readonly List<int> _firsts = [], _seconds = [];

    public NodeGraph(SparseData data, RowKinds kinds)
    {
        (_layout, Spheres) = (data.Layout, kinds.Spheres.Count);
        (VertexOf, SlackOf) = (new int[_layout.Nodes], new int[data.A.Rows]);
        GroupStarts = NumberVertices(data, kinds);
        var rows = new SparseMatrixBuilder(kinds.General.Count, 0, kinds.General.Count);
        foreach (int row in kinds.General)
        {
            ReadOnlySpan<int> places = data.A.IndicesOf(row);
            for (int k = 0; k < places.Length; k++)
            {
                int pair = PairAt(places[k]);
                rows.Add(pair, data.A.ValuesOf(row)[k] * Weight(pair));
            }

            // A coefficient of 0 is dropped.
            rows.Add(Math.Max(SlackOf[row], 0), data.SlackSign(row));
            rows.EndRow();
        }

        SparseMatrix built = rows.Build();
        GeneralRows = built.WithIndices(_firsts.Count, built.Indices.ToArray());
        ObjectivePairs = Array.ConvertAll(data.ObjectivePlaces, PairAt);
        (Firsts, Seconds) = ([.. _firsts], [.. _seconds]);
        (Starts, Neighbours) = (new int[Vertices + 1], new int[(2 * Firsts.Length) - Vertices]);
        PairOf = new int[Neighbours.Length];
        Link();
    }

    public int Vertices => GroupStarts[^1];

    public int Spheres { get; }

    /// <summary>Whether nearly all pairs join vertices whose numbers are close.</summary>
    public bool IsLocal { get; private set; }

    public int[] GroupStarts { get; }

    /// <summary>For each node of X.</summary>
    public int[] VertexOf { get; }

    /// <summary>For each of the caller's rows that is kept, the vertex of its slack, or -1.</summary>
    public int[] SlackOf { get; }

    /// <summary>The general rows over the pairs that they read, unscaled.</summary>
    public SparseMatrix GeneralRows { get; }

    /// <summary>The pair of each of the objective's places.</summary>
    public int[] ObjectivePairs { get; }

    /// <summary>The two vertices of each pair.</summary>
    public int[] Firsts { get; }

    /// <inheritdoc cref="Firsts"/>
    public int[] Seconds { get; }

    /// <summary>The symmetric pattern in compressed rows, each with its diagonal entry first.</summary>
    public int[] Starts { get; }

    /// <inheritdoc cref="Starts"/>
    public int[] Neighbours { get; }

    /// <summary>For each entry of the pattern.</summary>
    public int[] PairOf { get; }

    /// <summary>The coefficient of a pair's product, for a packed value of 1.</summary>
    public double Weight(int pair) => pair < Vertices ? 1 : PackedTriangle.Sqrt2;

    private int[] NumberVertices(SparseData data, RowKinds kinds)
    {
        List<int> starts = [0];
        Array.Fill(VertexOf, -1);
        foreach (int row in kinds.Spheres)
        {
            foreach (int place in data.A.IndicesOf(row))
            {
                VertexOf[_layout.NodesAt(place).Low] = AddVertex();
            }

            SlackOf[row] = data.SlackSign(row) == 0 ? -1 : AddVertex();
            starts.Add(_firsts.Count);
        }

        foreach (ref int vertex in VertexOf.AsSpan())
        {
            vertex = vertex < 0 ? AddVertex() : vertex;
        }

        foreach (int row in kinds.General)
        {
            SlackOf[row] = data.SlackSign(row) == 0 ? -1 : AddVertex();
        }

        while (starts[^1] < _firsts.Count)
        {
            starts.Add(starts[^1] + 1);
        }

        return [.. starts];
    }

    private int AddVertex() => AddPair(_firsts.Count, _firsts.Count);

    private int AddPair(int first, int second)
    {
        _firsts.Add(first);
        _seconds.Add(second);
        return _firsts.Count - 1;
    }

    private int PairAt(int place)
    {
        (int low, int high) = _layout.NodesAt(place);
        return low == high ? VertexOf[low]
            : _pairAt.TryGetValue(place, out int pair) ? pair
            : _pairAt[place] = AddPair(VertexOf[low], VertexOf[high]);
    }

    private void Link()
    {
        long far = 0;
        for (int pair = 0; pair < Firsts.Length; pair++)
        {
            far += Math.Abs(Firsts[pair] - Seconds[pair]) > Vertices / 8 ? 1 : 0;
            Starts[Firsts[pair]]++;
            Starts[Seconds[pair]] += pair < Vertices ? 0 : 1;
        }

        IsLocal = 10 * far < Firsts.Length;
        for (int vertex = 0; vertex < Vertices; vertex++)
        {
            Starts[vertex + 1] += Starts[vertex];
        }

        // Filling each row from its end leaves Starts at its beginning.
        for (int pair = Firsts.Length - 1; pair >= 0; pair--)
        {
            int entry = --Starts[Firsts[pair]];
            (Neighbours[entry], PairOf[entry]) = (Seconds[pair], pair);
            if (pair >= Vertices)
            {
                entry = --Starts[Seconds[pair]];
                (Neighbours[entry], PairOf[entry]) = (Firsts[pair], pair);
            }
        }
    }
}
