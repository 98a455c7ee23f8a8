import { TOKEN_HEADER, type Routes } from '../../protocol';

const token = new URLSearchParams(location.search).get('token') ?? '';

export class ApiError extends Error {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

export async function call<Route extends keyof Routes>(
  route: Route,
  body?: Routes[Route][0],
): Promise<Routes[Route][1]> {
  const [method, url = ''] = route.split(' ');
  const response = await fetch(url, {
    method,
    headers: { [TOKEN_HEADER]: token, 'Content-Type': 'application/json' },
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw new ApiError(
      '"core-library ui" has stopped. Start it again, and open the address that it prints.',
    );
  });
  if (!response.ok) throw new ApiError(await response.text(), response.status);
  return (await response.json()) as Routes[Route][1];
}
