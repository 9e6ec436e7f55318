namespace NativeSdp;

/// <summary>An edge between nodes counted from 0, or an entry of a symmetric matrix.</summary>
internal readonly record struct Edge(int From, int To, double Weight);

/// <summary>An undirected graph in which each pair of nodes appears at most once.</summary>
internal sealed record WeightedGraph(int Nodes, Edge[] Edges)
{
    /// <summary>The symmetric matrix of the weights off the diagonal. Repeated edges add up.</summary>
    public SparseMatrix Adjacency()
    {
        Edge[] arcs =
        [
            .. Edges.Where(edge => edge.From != edge.To)
                .SelectMany(edge => new[] { edge, new(edge.To, edge.From, edge.Weight) }).OrderBy(edge => edge.From),
        ];
        var rows = new SparseMatrixBuilder(Nodes, Nodes, arcs.Length);
        for (int node = 0, k = 0; node < Nodes; node++)
        {
            for (; k < arcs.Length && arcs[k].From == node; k++)
            {
                rows.Add(arcs[k].To, arcs[k].Weight);
            }

            rows.EndRow();
        }

        return rows.Build();
    }
}
