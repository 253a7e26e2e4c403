FROM python:3.12-slim AS build
COPY . /source
RUN python -m venv /opt/hcrlab \
    && /opt/hcrlab/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.12-slim
RUN useradd --create-home --uid 10001 hcrlab
COPY --from=build /opt/hcrlab /opt/hcrlab
# The package's own folder is not writable by this user, so compiled kernels go to its home.
ENV PATH=/opt/hcrlab/bin:$PATH NUMBA_CACHE_DIR=/home/hcrlab/.cache/numba PYTHONUNBUFFERED=1 HCRLAB_IN_CONTAINER=1
USER hcrlab
WORKDIR /home/hcrlab
EXPOSE 8000
CMD ["hcrlab", "serve", "--host", "0.0.0.0", "--port", "8000", "--no-browser"]
